# Completion of varve for bash.
# shellcheck shell=bash disable=SC2154
#
# `varve --bash-completion` prints this with two tables at its end. _varve_commands has the names of
# the commands. _varve_offers says what belongs at each COMMAND/PLACE, where a place is a flag, the
# number of an argument, or "more" for all further arguments: a file, a folder, a shape, an index,
# any text, one of some words, or nothing after a switch.

# Sets `words` to those up to the cursor. Bash cuts words at = : and @, and varve does not.
_varve_join_words() {
  local line=${COMP_LINE:0:COMP_POINT} i part
  words=()
  for ((i = 0; i <= COMP_CWORD; i++)); do
    if ((i == 0)) || [[ $line == [[:space:]]* ]]; then words+=(''); fi
    line=${line#"${line%%[![:space:]]*}"}
    part=${line:0:${#COMP_WORDS[i]}}
    words[-1]+=$part
    line=${line:${#part}}
  done
}

# Sets `unquoted` to a word as the command will get it, but runs nothing that the word may hold.
_varve_unquote() {
  case $1 in
    \"* | \'*) unquoted=${1//[\"\']/} ;;
    \~/*) _varve_unquote "${1#\~}" && unquoted=$HOME$unquoted ;;
    *) unquoted=${1//\\/} ;;
  esac
}

# _varve_offer OFFER TYPED STORE
_varve_offer() {
  local typed=$2 names=() name rest unquoted
  case $1 in
    words*) read -r -a names <<<"${1#words}" ;;
    index)
      _varve_unquote "$3"
      while read -r name rest; do
        names+=("$name")
      done < <("${COMP_WORDS[0]/#\~/$HOME}" index list -- "$unquoted" 2>/dev/null)
      ;;
    file) compopt -o default ;;
    folder) compopt -o dirnames ;;
    shape)
      [[ $typed == @* ]] || return 0
      compopt -o filenames
      _varve_unquote "${typed#@}"
      mapfile -t names < <(compgen -f -P @ -- "$unquoted")
      # The @ hides from bash which of them are folders.
      for name in "${names[@]}"; do
        [[ -d ${name#@} ]] && name+=/ && compopt -o nospace
        COMPREPLY+=("$name")
      done
      return 0
      ;;
  esac
  for name in "${names[@]}"; do
    if [[ $name == "$typed"* ]]; then COMPREPLY+=("$name"); fi
  done
}

# _varve_offer_commands BEFORE TYPED OTHERS: the next word of a command's name, or one of the others.
_varve_offer_commands() {
  local name offer=words$3
  for name in "${_varve_commands[@]}"; do
    [[ $name == "$1"* ]] || continue
    name=${name#"$1"}
    [[ "$offer " == *" ${name%% *} "* ]] || offer+=" ${name%% *}"
  done
  _varve_offer "$offer" "$2"
}

# _varve_offer_arguments COMMAND WORD...: the last word is being typed.
_varve_offer_arguments() {
  local command=$1 offer='' store='' position=1 has_flags=1 key flags=' --help'
  while shift && (($# > 1)); do
    if [[ $offer ]]; then
      offer=
    elif ((has_flags)) && [[ $1 == -- ]]; then
      has_flags=0
    elif ((has_flags)) && [[ $1 == -[!0-9]* ]]; then
      offer=${_varve_offers[$command/$1]:-}
      offer=${offer#switch}
    else
      ((position++ > 1)) || store=$1
    fi
  done
  if [[ $offer ]]; then
    _varve_offer "$offer" "$1" "$store"
  elif ((has_flags)) && [[ $1 == --*=* ]]; then
    _varve_offer "${_varve_offers[$command/${1%%=*}]:-}" "${1#*=}" "$store"
  else
    offer=${_varve_offers[$command/$position]:-${_varve_offers[$command/more]:-}}
    if ((has_flags)) && [[ $1 == -* || ! $offer ]]; then
      for key in "${!_varve_offers[@]}"; do
        if [[ $key == "$command"/-* ]]; then flags+=" ${key#*/}"; fi
      done
      offer=words$flags
    fi
    _varve_offer "$offer" "$1" "$store"
  fi
}

_varve() {
  local words name
  COMPREPLY=()
  _varve_join_words
  if ((${#words[@]} == 2)); then
    name=' help'
    [[ ${words[1]} == -* ]] && name=' --help --version --manual --bash-completion'
    _varve_offer_commands '' "${words[1]}" "$name"
    return
  fi
  for name in "${_varve_commands[@]}"; do
    if [[ $name == "${words[1]}" ]]; then
      _varve_offer_arguments "$name" "${words[@]:2}"
      return
    elif ((${#words[@]} > 3)) && [[ $name == "${words[1]} ${words[2]}" ]]; then
      _varve_offer_arguments "$name" "${words[@]:3}"
      return
    fi
  done
  [[ ${words[1]} == help ]] && words=("${words[@]:1}")
  name=${words[*]:1:${#words[@]}-2}
  _varve_offer_commands "${name:+$name }" "${words[-1]}" ''
}

complete -F _varve varve
