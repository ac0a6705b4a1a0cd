#pragma once

#include "contractlab/algorithms/policy.hpp"
#include "contractlab/algorithms/type_learning/learning_plan.hpp"

namespace contractlab::detail {

// Builds the tables that all the policies of a plan share. The shop outlives them.
Loop prepare_type_learner(const Shop& shop, const LearningPlan& plan);

}  // namespace contractlab::detail
