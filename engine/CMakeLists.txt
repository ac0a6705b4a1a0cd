contractlab_layer(engine
  SOURCES
    block.cpp checksum.cpp cluster.cpp cores.cpp dispatcher.cpp launcher.cpp leap_engine.cpp
    leaper.cpp network.cpp phase_sampler.cpp play.cpp runner.cpp samplers.cpp simulator.cpp
    step_engine.cpp study.cpp
  PUBLIC_HEADERS progress.hpp stop.hpp)

find_path(CONTRACTLAB_XXHASH_DIR xxhash.h REQUIRED)
target_include_directories(contractlab_engine SYSTEM PRIVATE ${CONTRACTLAB_XXHASH_DIR})
target_link_libraries(contractlab_engine
  PUBLIC contractlab_algorithms
  PRIVATE Boost::headers fmt::fmt TBB::tbb Threads::Threads)

if(CONTRACTLAB_HAS_MPI)
  set_source_files_properties(network.cpp PROPERTIES COMPILE_DEFINITIONS CONTRACTLAB_HAS_MPI)
  target_link_libraries(contractlab_engine PRIVATE MPI::MPI_C)
endif()
