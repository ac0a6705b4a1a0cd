contractlab_layer(results
  SOURCES
    exponent.cpp file_header.cpp hdf5.cpp identity.cpp journal.cpp line_fit.cpp output.cpp
    posix_file.cpp report.cpp result_writer.cpp series_writer.cpp shard_file.cpp statistics.cpp
    summary.cpp)

target_link_libraries(contractlab_results
  PUBLIC contractlab_engine
  PRIVATE Boost::headers fmt::fmt hdf5::hdf5 hdf5::hdf5_hl hwy::hwy hwy::hwy_contrib TBB::tbb)
