# varve_add_python_tests(NAME FILE...): one process for all the files, since the imports take long.
function(varve_add_python_tests name)
  add_test(NAME Python.${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${Python3_EXECUTABLE} -B -m pytest -q -rs ${ARGN})
  set_property(TEST Python.${name} PROPERTY ENVIRONMENT
    PYTHONPATH=${PROJECT_BINARY_DIR}/python VARVE_BUILD_DIR=${PROJECT_BINARY_DIR}
    VARVE_WITH_GDAL=$<BOOL:${VARVE_WITH_GDAL}>)
endfunction()

varve_add_python_tests(Package --ignore sharded)
varve_add_python_tests(Dask sharded)
