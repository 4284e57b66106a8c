# The files for pkg-config. They find the prefix from their own place, so it can be moved.

# varve_install_pc(NAME DESCRIPTION text REQUIRES ... LIBS ... STATIC_REQUIRES ... STATIC_LIBS ...)
#
# An installation has static libraries or shared ones, never both. So what the static ones need is
# public, and no user has to say --static, which would also bring in all that its dependencies need.
function(varve_install_pc pc_name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" DESCRIPTION "REQUIRES;LIBS;STATIC_REQUIRES;STATIC_LIBS")
  if(NOT BUILD_SHARED_LIBS)
    list(APPEND arg_REQUIRES ${arg_STATIC_REQUIRES})
    list(APPEND arg_LIBS ${arg_STATIC_LIBS})
  endif()
  list(JOIN arg_REQUIRES ", " pc_requires)
  list(JOIN arg_LIBS " " pc_libs)
  set(pc_description ${arg_DESCRIPTION})

  cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX
    BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig OUTPUT_VARIABLE to_prefix)
  set(pc_prefix "\${pcfiledir}/${to_prefix}")
  # A folder that was given as an absolute path stays one.
  set(prefix_variable "\${prefix}")
  cmake_path(APPEND prefix_variable ${CMAKE_INSTALL_LIBDIR} OUTPUT_VARIABLE pc_libdir)
  cmake_path(APPEND prefix_variable ${CMAKE_INSTALL_INCLUDEDIR} OUTPUT_VARIABLE pc_includedir)

  configure_file(cmake/varve.pc.in ${pc_name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

varve_install_pc(varve
  DESCRIPTION "${PROJECT_DESCRIPTION} for C++20"
  LIBS -lvarve
  STATIC_REQUIRES fmt libutf8proc libzstd simdjson tbb
  STATIC_LIBS -pthread)

set(iconv_flag "")
if(NOT Iconv_IS_BUILT_IN)
  set(iconv_flag -liconv)
endif()

# A shared library finds the GDAL module beside itself. Debian has no such file for bzip2.
varve_install_pc(varve-datasets
  DESCRIPTION "The readers and writers of files for varve"
  REQUIRES "varve = ${PROJECT_VERSION}"
  LIBS -lvarve_datasets
  STATIC_REQUIRES expat liblz4 zlib
  STATIC_LIBS -lbz2 ${iconv_flag} -ldl "-Wl,-rpath,\${libdir}/varve")
