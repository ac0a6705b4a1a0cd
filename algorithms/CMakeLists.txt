contractlab_layer(algorithms
  SOURCES
    oracle_vector.cpp clairvoyant.cpp estimator.cpp histogram.cpp hoo.cpp hoo_tree.cpp kinds.cpp
    learning_plan.cpp linear.cpp linear_bandit.cpp oracle.cpp oracle_scalar.cpp schedule.cpp
    shop.cpp simd.cpp theory.cpp type_learner.cpp ucb.cpp ucb1.cpp
  PUBLIC_HEADERS kinds.hpp policy.hpp shop.hpp)

target_link_libraries(contractlab_algorithms
  PUBLIC contractlab_models
  PRIVATE Boost::headers fmt::fmt hwy::hwy)
