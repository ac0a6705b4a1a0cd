contractlab_layer(algorithms PUBLIC_HEADERS batch_policy.hpp kinds.hpp live_shop.hpp policy.hpp shop.hpp)

# models/market.hpp refuses to compile with this, and the environment lies in a later layer.
target_compile_definitions(contractlab_algorithms PRIVATE CONTRACTLAB_SELLERS)

# Highway has these include themselves once for each SIMD target.
set_source_files_properties(oracle/gains.cpp oracle/histogram.cpp oracle/oracle_vector.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

target_link_libraries(contractlab_algorithms
  PUBLIC contractlab_models
  PRIVATE Boost::headers fmt::fmt hwy::hwy)
target_include_directories(contractlab_algorithms SYSTEM PRIVATE ${EIGEN3_INCLUDE_DIRS})
