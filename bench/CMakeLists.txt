find_package(benchmark CONFIG REQUIRED)

# What a researcher would write by hand, with every advantage that the compiler can give it.
add_executable(baseline baseline.cpp)
target_compile_features(baseline PRIVATE cxx_std_20)
target_compile_options(baseline PRIVATE -O3 -march=native)
target_link_libraries(baseline PRIVATE Boost::headers)

add_executable(contractlab_bench kernels_bench.cpp)
contractlab_set_options(contractlab_bench)
target_link_libraries(contractlab_bench
  PRIVATE contractlab::contractlab benchmark::benchmark_main fmt::fmt)
add_dependencies(contractlab_bench baseline)

# Keeps every benchmark alive, and times nothing.
add_test(NAME benchmarks COMMAND contractlab_bench --benchmark_min_time=0)
set_tests_properties(benchmarks PROPERTIES LABELS benchmarks FAIL_REGULAR_EXPRESSION "ERROR OCCURRED")
