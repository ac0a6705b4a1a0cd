#pragma once

#include <optional>

#include "contractlab/algorithms/policy.hpp"
#include "contractlab/algorithms/type_learning/learning_plan.hpp"

namespace contractlab::detail {

// Only the paper's tunings with its estimator have exponents.
std::optional<TheoryExponents> theory_exponents(const LearningSettings& settings, const Shop& shop);

// Theorem 1 or 2. Only the paper's estimator and a bounded density have a bound.
std::optional<double> regret_bound(const LearningPlan& plan, const Shop& shop, double optimum);

}  // namespace contractlab::detail
