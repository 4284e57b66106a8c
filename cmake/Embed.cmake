# varve_embed(TARGET FILE...) lets the target's sources take a text file as a string literal:
#
#   constexpr std::string_view style =
#   #include "report.css.inc"
#       ;
#
# It is done while configuring, so that a linter finds the includes before any build. A change to
# one of the files configures again.
function(varve_embed target)
  foreach(path IN LISTS ARGN)
    get_filename_component(name ${path} NAME)
    file(READ ${path} text)
    varve_embed_text(${target} ${name} "${text}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  endforeach()
endfunction()

# The same for a text that is in no file. The sources include NAME.inc.
function(varve_embed_text target name text)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/embedded)
  file(CONFIGURE OUTPUT ${folder}/${name}.inc CONTENT "R\"embedded(@text@)embedded\"" @ONLY)
  target_include_directories(${target} PRIVATE ${folder})
endfunction()
