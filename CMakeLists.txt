cmake_minimum_required(VERSION 3.22)

set(version_file "${CMAKE_CURRENT_SOURCE_DIR}/tools/python/contractlab/_version.py")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${version_file}")
file(STRINGS "${version_file}" version REGEX "^__version__")
string(REGEX MATCH "[0-9.]+" version "${version}")

project(contractlab
  VERSION ${version}
  DESCRIPTION "Monte Carlo studies of online contract selection"
  LANGUAGES C CXX)  # C only because FindHDF5 needs it

option(CONTRACTLAB_MPI "Use MPI if it is installed" ON)
option(CONTRACTLAB_PYTHON "Build the Python module into python/contractlab (needs pybind11)" OFF)
option(CONTRACTLAB_TESTS "Build the tests" OFF)
option(CONTRACTLAB_BENCHMARKS "Build the benchmarks" OFF)
option(CONTRACTLAB_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(CONTRACTLAB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(CONTRACTLAB_SANITIZE_THREADS "Build with ThreadSanitizer, and plain threads for oneTBB" OFF)
option(CONTRACTLAB_PRECOMPILE "Precompile the commonest headers, which speeds up Clang" OFF)
option(CONTRACTLAB_UNITY "Compile the sources of each folder as one, which is much faster" ON)
option(CONTRACTLAB_WERROR "Treat warnings as errors" OFF)
set(CONTRACTLAB_PYTHON_DIR lib/python3/dist-packages CACHE STRING
  "Where the Python package is installed, under the prefix")

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()

include(GNUInstallDirs)
if(NOT Python_EXECUTABLE AND (CONTRACTLAB_TESTS OR CONTRACTLAB_PYTHON))
  include(cmake/ChoosePython.cmake)
endif()
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

# These studies also stand in the Python package, as contractlab/suite.
file(GLOB contractlab_suite CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/examples/suite")

# Each layer may use only those before it.
add_subdirectory(models)
add_subdirectory(algorithms)
add_subdirectory(engine)
add_subdirectory(results)
add_subdirectory(tools)
if(CONTRACTLAB_PYTHON)
  add_subdirectory(tools/python/binding)
endif()

if(CONTRACTLAB_TESTS OR CONTRACTLAB_FUZZERS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CONTRACTLAB_BENCHMARKS)
  enable_testing()
  add_subdirectory(bench)
endif()

include(cmake/Package.cmake)
