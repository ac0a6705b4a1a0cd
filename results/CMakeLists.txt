contractlab_layer(results PUBLIC_HEADERS run_options.hpp)

target_include_directories(contractlab_results SYSTEM PRIVATE
  ${CONTRACTLAB_JSON_DIR} ${CONTRACTLAB_ZSTD_DIR})
target_link_libraries(contractlab_results
  PUBLIC contractlab_engine
  PRIVATE
    Boost::headers fmt::fmt hdf5::hdf5 hdf5::hdf5_hl hwy::hwy hwy::hwy_contrib muparser::muparser
    TBB::tbb ZLIB::ZLIB ${CONTRACTLAB_ZSTD_LIBRARY})
set_source_files_properties(service/versions.cpp PROPERTIES COMPILE_DEFINITIONS
  "CONTRACTLAB_VERSION=\"${PROJECT_VERSION}\";CONTRACTLAB_COMPILER=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}\"")
