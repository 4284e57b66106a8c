# `cpack` makes one Debian package of all that `cmake --install` would install.

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The varve project <varve@example.org>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "embedded spatial database")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "It loads OSM, GeoJSON, CSV and GIS files into a folder, takes crash-safe
writes, and answers queries by window, shape and distance exactly.")
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_STRIP_FILES ON)

# What the programs and modules load is read from them. What a user of the static libraries must
# link cannot be.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(NOT BUILD_SHARED_LIBS)
  string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
    libbz2-dev libexpat1-dev "libfmt-dev (>= 9)"
    liblz4-dev "libsimdjson-dev (>= 3.0)" "libtbb-dev (>= 2021)"
    libutf8proc-dev libzstd-dev zlib1g-dev)
endif()

set(suggested bash-completion)
if(VARVE_BUILD_GDAL_DRIVER)
  list(APPEND suggested gdal-bin)
endif()
if(VARVE_BUILD_PYTHON)
  # The extension is for one release of Python, and the rest of the package works without it.
  math(EXPR next_minor "${Python3_VERSION_MINOR} + 1")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "python3 (>= 3.${Python3_VERSION_MINOR}), python3 (<< 3.${next_minor}), python3-numpy")
  list(APPEND suggested python3-distributed python3-geopandas)
endif()
list(JOIN suggested ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)

set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/DebLayout.cmake)
set(CPACK_VARVE_LIBDIR ${CMAKE_INSTALL_LIBDIR})
set(CPACK_VARVE_SYSTEM_LIBDIR lib/${CMAKE_LIBRARY_ARCHITECTURE})

include(CPack)
