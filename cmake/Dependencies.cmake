# Also included by the installed package, whose static libraries need the same targets.

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_package(muparser CONFIG REQUIRED)
find_package(TBB CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_package(tomlplusplus CONFIG REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_library(CONTRACTLAB_CSV_LIBRARY csv REQUIRED)

set(CONTRACTLAB_HAS_MPI OFF)
if(CONTRACTLAB_MPI)
  find_package(MPI COMPONENTS C)
  if(MPI_C_FOUND)
    set(CONTRACTLAB_HAS_MPI ON)
  endif()
endif()
