# The build tree has the whole package, in python/varve.
set(package ${PROJECT_BINARY_DIR}/python/varve)

Python3_add_library(varve_python MODULE WITH_SOABI
  native/conversions.cpp
  native/frame_columns.cpp
  native/joins.cpp
  native/module.cpp
  native/splitter.cpp
  native/streams.cpp
)
varve_configure_target(varve_python)
target_link_libraries(varve_python PRIVATE varve::datasets pybind11::headers ZLIB::ZLIB)
# Another module of the process, such as the GDAL driver, may hold another release of the library.
target_link_options(varve_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(varve_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY $<1:${package}> CXX_VISIBILITY_PRESET hidden)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/varve
  varve/*.py varve/*.pyi varve/py.typed)
foreach(source IN LISTS sources)
  add_custom_command(OUTPUT ${package}/${source} DEPENDS varve/${source} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/varve/${source} ${package}/${source})
endforeach()
list(TRANSFORM sources PREPEND ${package}/ OUTPUT_VARIABLE copies)
add_custom_target(varve_python_sources DEPENDS ${copies})
add_dependencies(varve_python varve_python_sources)

set(VARVE_PYTHON_INSTALL_DIR "" CACHE STRING
  "Where under the prefix the Python package goes; by default, where Python looks")
set(release python${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR})
set(site lib/${release}/site-packages)
if(NOT VARVE_PYTHON_INSTALL_DIR STREQUAL "")
  set(site ${VARVE_PYTHON_INSTALL_DIR})
endif()

# The prefix is known only when installing. Debian's Python has other folders under two prefixes,
# which are as deep, so that one run path serves.
install(CODE "set(varve_site \"${site}\")" COMPONENT python)
if(VARVE_PYTHON_INSTALL_DIR STREQUAL "" AND Python3_SITEARCH MATCHES "/dist-packages$")
  install(CODE "
    if(CMAKE_INSTALL_PREFIX MATCHES \"/usr$\")
      set(varve_site lib/python3/dist-packages)
    elseif(CMAKE_INSTALL_PREFIX STREQUAL \"/usr/local\")
      set(varve_site lib/${release}/dist-packages)
    endif()" COMPONENT python)
endif()
install(TARGETS varve_python LIBRARY DESTINATION "\${varve_site}/varve" COMPONENT python)
install(DIRECTORY varve DESTINATION "\${varve_site}" COMPONENT python PATTERN __pycache__ EXCLUDE)

# The module for GIS formats is found by the run path. A wheel has it beside the extension.
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_PREFIX}/${site}/varve ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(varve_python PROPERTIES
  INSTALL_RPATH "$ORIGIN;$ORIGIN/${to_libraries}/varve;$ORIGIN/${to_libraries}")
if(TARGET varve_gdal)
  set_target_properties(varve_python PROPERTIES BUILD_RPATH $<TARGET_FILE_DIR:varve_gdal>)
endif()

# For setup.py, which gives the wheel's folder as the prefix.
install(TARGETS varve_python LIBRARY DESTINATION varve COMPONENT wheel EXCLUDE_FROM_ALL)
if(TARGET varve_gdal)
  install(FILES $<TARGET_FILE:varve_gdal> DESTINATION varve COMPONENT wheel EXCLUDE_FROM_ALL)
endif()
