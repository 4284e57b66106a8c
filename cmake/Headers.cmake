# Libraries that are headers alone, and that a conda environment may lack.

include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)  # Unpacked files are dated now.
endif()

# varve_find_headers(NAME HEADER URL SHA256) sets VARVE_NAME_INCLUDE_DIR to a folder that has HEADER.
# It is the environment's, or else the system's, or else from the pinned archive.
function(varve_find_headers name header url sha256)
  set(variable VARVE_${name}_INCLUDE_DIR)
  find_path(${variable} ${header})
  if(${variable})
    return()
  endif()

  string(REGEX MATCH "^[^/]+" top ${header})
  foreach(system IN LISTS VARVE_SYSTEM_INCLUDE_DIRS)
    if(VARVE_CONDA_PREFIX AND EXISTS ${system}/${header})
      # Through a link, since the whole folder would hide the compiler's own C library.
      set(links ${PROJECT_BINARY_DIR}/system-headers)
      file(MAKE_DIRECTORY ${links})
      file(CREATE_LINK ${system}/${top} ${links}/${top} SYMBOLIC)
      set(${variable} ${links} PARENT_SCOPE)
      return()
    endif()
  endforeach()

  message(NOTICE "${header} is not installed, so ${url} is fetched. "
    "To use a copy of your own, name its include folder with -D${variable}.")
  # That folder has no CMakeLists.txt, so the library's own build is not run.
  FetchContent_Declare(${name} URL ${url} URL_HASH SHA256=${sha256} SOURCE_SUBDIR include)
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR source)
  set(${variable} ${source}/include PARENT_SCOPE)
endfunction()

set(VARVE_SYSTEM_INCLUDE_DIRS /usr/local/include /usr/include CACHE STRING
  "Where a build in a conda environment looks for libosmium, protozero and PEGTL. Any build looks \
for Leaflet in ../share/javascript/leaflet")

varve_find_headers(OSMIUM osmium/version.hpp
  https://github.com/osmcode/libosmium/archive/refs/tags/v2.20.0.tar.gz
  3d3e0873c6aaabb3b2ef4283896bebf233334891a7a49f4712af30ca6ed72477)
varve_find_headers(PROTOZERO protozero/version.hpp
  https://github.com/mapbox/protozero/archive/v1.7.1.tar.gz
  27e0017d5b3ba06d646a3ec6391d5ccc8500db821be480aefd2e4ddc3de5ff99)
varve_find_headers(PEGTL tao/pegtl.hpp
  https://github.com/taocpp/PEGTL/archive/refs/tags/3.2.7.tar.gz
  d6cd113d8bd14e98bcbe7b7f8fc1e1e33448dc359e8cd4cca30e034ec2f0642d)
