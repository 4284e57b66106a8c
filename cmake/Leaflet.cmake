# Leaflet, which every map holds a copy of. It is taken as Headers.cmake takes a library: from the
# folder that the user names, or else the system's, or else the pinned archive. It is only text, so
# the system's serves in a conda environment too.

set(VARVE_LEAFLET_DIR "" CACHE PATH "A folder with leaflet.js and leaflet.css, of Leaflet 1.7 to 1.9")

function(varve_find_leaflet result)
  if(VARVE_LEAFLET_DIR)
    if(NOT EXISTS ${VARVE_LEAFLET_DIR}/leaflet.css)
      message(FATAL_ERROR "VARVE_LEAFLET_DIR is ${VARVE_LEAFLET_DIR}, which has no leaflet.css.")
    endif()
    set(${result} ${VARVE_LEAFLET_DIR} PARENT_SCOPE)
    return()
  endif()

  # Not find_path, which a conda build keeps away from the system's folders.
  foreach(include IN LISTS VARVE_SYSTEM_INCLUDE_DIRS)
    cmake_path(GET include PARENT_PATH prefix)
    if(EXISTS ${prefix}/share/javascript/leaflet/leaflet.css)
      set(${result} ${prefix}/share/javascript/leaflet PARENT_SCOPE)
      return()
    endif()
  endforeach()

  set(url https://registry.npmjs.org/leaflet/-/leaflet-1.9.4.tgz)
  message(NOTICE "Leaflet is not installed, so ${url} is fetched. "
    "To use a copy of your own, name the folder of its leaflet.js with -DVARVE_LEAFLET_DIR.")
  FetchContent_Declare(LEAFLET URL ${url}
    URL_HASH SHA256=84c65a256e50657896f54c33bd857b6849ebe94c817803be818bf32a3dde0b77)
  FetchContent_MakeAvailable(LEAFLET)
  FetchContent_GetProperties(LEAFLET SOURCE_DIR source)
  set(${result} ${source}/dist PARENT_SCOPE)
endfunction()

# varve_embed_leaflet(TARGET) gives the target leaflet.js.inc and leaflet.css.inc, as varve_embed
# would. The script gains Leaflet's licence, and both lose every reference to another file.
function(varve_embed_leaflet target)
  varve_find_leaflet(folder)
  set(script_file ${folder}/leaflet.min.js)  # Where both exist, the plain name is not minified.
  if(NOT EXISTS ${script_file})
    set(script_file ${folder}/leaflet.js)
  endif()
  set(notice_file ${PROJECT_SOURCE_DIR}/LICENSE.leaflet)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
    ${script_file} ${folder}/leaflet.css ${notice_file})

  file(READ ${notice_file} notice)
  file(READ ${script_file} script)
  string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" script "${script}")
  string(REGEX REPLACE "[\"']([a-z0-9-]+\\.png|data:image/[^\"']*)[\"']" "''" script "${script}")
  varve_embed_text(${target} leaflet.js "/*\n${notice}*/\n${script}")

  file(READ ${folder}/leaflet.css style)
  string(REGEX REPLACE "/\\*# sourceMappingURL=[^*]*\\*/" "" style "${style}")
  string(REGEX REPLACE "url\\([^)]*\\)" "none" style "${style}")
  varve_embed_text(${target} leaflet.css "${style}")
endfunction()
