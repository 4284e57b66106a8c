# varve_add_python_tests(NAME PYTHON FILE...): one process for all the files, since the imports take long.
function(varve_add_python_tests name python)
  add_test(NAME Python.${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${python} -B -m pytest -q -rs ${ARGN})
  set_property(TEST Python.${name} PROPERTY ENVIRONMENT
    PYTHONPATH=${PROJECT_BINARY_DIR}/python VARVE_BUILD_DIR=${PROJECT_BINARY_DIR}
    VARVE_WITH_GDAL=$<BOOL:${VARVE_WITH_GDAL}> ${offline})
  set_property(TEST Python.${name} PROPERTY LABELS python)
endfunction()

varve_add_python_tests(Package ${Python3_EXECUTABLE} --ignore sharded)
varve_add_python_tests(Dask ${Python3_EXECUTABLE} sharded)

# tools/test makes a Python that has pyarrow. In one that lacks it, these tests are skipped.
set(VARVE_ARROW_PYTHON ${Python3_EXECUTABLE} CACHE FILEPATH "A Python of the same version, with pyarrow")
varve_add_python_tests(Arrow ${VARVE_ARROW_PYTHON} arrow_parquet.py arrow_streams.py)
if(VARVE_CONDA_PREFIX)
  varve_add_python_tests(Neighbours ${Python3_EXECUTABLE} conda_neighbours.py)
endif()

# The extension is built for the system's C++ library, and conda's pyarrow needs its own newer one.
cmake_path(GET VARVE_ARROW_PYTHON PARENT_PATH arrow_programs)
if(EXISTS ${arrow_programs}/../conda-meta AND NOT VARVE_CONDA_PREFIX)
  set_property(TEST Python.Arrow APPEND PROPERTY ENVIRONMENT
    LD_PRELOAD=${arrow_programs}/../lib/libstdc++.so.6)
endif()
