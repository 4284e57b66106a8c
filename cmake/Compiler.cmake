if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  find_program(VARVE_CCACHE ccache)
  if(VARVE_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${VARVE_CCACHE})
  endif()
endif()

# Compiling many files as one takes a third of the time. Whoever has the tests may be changing the
# code, and gets smaller units.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
  if(BUILD_TESTING AND PROJECT_IS_TOP_LEVEL)
    set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
  endif()
endif()

# The fuzzer is guided by the branches that an input takes, in every library.
if(VARVE_BUILD_FUZZER)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Instrumented code cannot be loaded into an ordinary program, nor be relied on to run in a build.
set(varve_is_instrumented OFF)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=" OR VARVE_BUILD_FUZZER)
  set(varve_is_instrumented ON)
endif()

# For every target of this project.
function(varve_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wnon-virtual-dtor
    -Wold-style-cast -Woverloaded-virtual
    # GCC 12 reports impossible overlaps inside std::string (its bug 105329), and reads of an empty
    # std::optional that never happen (80635).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>
    # Curve ranks order the files, so every processor must round alike.
    -ffp-contract=off
    $<$<BOOL:${VARVE_WERROR}>:-Werror>)
endfunction()

# For those that users link to.
function(varve_configure_library target)
  varve_configure_target(${target})
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    DEFINE_SYMBOL ""  # No source needs it, and without it static and shared objects are the same.
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endfunction()
