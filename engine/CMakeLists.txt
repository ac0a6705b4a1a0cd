contractlab_layer(engine PUBLIC_HEADERS progress.hpp stop.hpp)

target_include_directories(contractlab_engine SYSTEM PRIVATE ${CONTRACTLAB_JSON_DIR})
target_link_libraries(contractlab_engine
  PUBLIC contractlab_algorithms
  PRIVATE Boost::headers fmt::fmt TBB::tbb ${CMAKE_DL_LIBS} Threads::Threads tomlplusplus::tomlplusplus)

if(CONTRACTLAB_HAS_MPI)
  set_source_files_properties(mpi/network.cpp PROPERTIES COMPILE_DEFINITIONS CONTRACTLAB_HAS_MPI)
  target_link_libraries(contractlab_engine PRIVATE MPI::MPI_C)
endif()
