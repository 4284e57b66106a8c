# Chooses an interpreter, and whether to build the Python package for it.

# Packages such as NumPy and GDAL's binding are for the interpreter that came with the libraries,
# whichever is first on the PATH.
set(varve_programs /usr/bin)
if(VARVE_CONDA_PREFIX)
  set(varve_programs ${VARVE_CONDA_PREFIX}/bin)
endif()

set(python_is_wanted ${PROJECT_IS_TOP_LEVEL})
if(varve_is_instrumented)
  set(python_is_wanted OFF)
endif()
if(DEFINED VARVE_BUILD_PYTHON)
  set(python_is_wanted ${VARVE_BUILD_PYTHON})
endif()

set(python_is_found OFF)
if(python_is_wanted)
  if(NOT Python3_EXECUTABLE AND NOT Python3_ROOT_DIR AND EXISTS ${varve_programs}/python3)
    set(Python3_EXECUTABLE ${varve_programs}/python3)
  endif()
  set(need QUIET)
  if(VARVE_BUILD_PYTHON)
    set(need REQUIRED)
  endif()
  find_package(Python3 3.10 ${need} COMPONENTS Interpreter Development.Module)
  set(PYBIND11_NOPYTHON ON)
  find_package(pybind11 2.10 ${need} CONFIG)
  if(Python3_FOUND AND pybind11_FOUND)
    set(python_is_found ON)
  endif()
endif()
option(VARVE_BUILD_PYTHON "Build the Python package" ${python_is_found})
