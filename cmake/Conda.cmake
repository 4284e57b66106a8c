# Inside a conda environment, whose compiler is the one in use, every library must be that
# environment's: the system's were built for another C++ library, and Shapely, pyogrio and pyarrow
# load the environment's into the same process. An environment without a compiler, such as `base`,
# is ignored. `VARVE_CONDA_PREFIX` is the environment's folder, or empty.

set(VARVE_CONDA_PREFIX "")
cmake_path(GET CMAKE_CXX_COMPILER PARENT_PATH compiler_folder)
cmake_path(GET compiler_folder PARENT_PATH compiler_prefix)
if(DEFINED ENV{CONDA_BUILD})
  # A recipe has the compiler and the libraries apart, and its CMAKE_ARGS confine the search.
  set(VARVE_CONDA_PREFIX $ENV{PREFIX})
elseif(IS_DIRECTORY ${compiler_prefix}/conda-meta)
  set(VARVE_CONDA_PREFIX ${compiler_prefix})
  list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
endif()
if(VARVE_CONDA_PREFIX)
  list(APPEND CMAKE_PREFIX_PATH ${VARVE_CONDA_PREFIX})
  # GNUInstallDirs would choose lib64 on some systems.
  if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_INSTALL_LIBDIR)
    set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "Where libraries are installed")
  endif()
endif()
set(VARVE_CONDA_PREFIX "${VARVE_CONDA_PREFIX}" CACHE INTERNAL "")  # For tools/environment.bash.
