#pragma once

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

// beta-thompson, kl-ucb and exp3.
void add_baselines(Algorithms& kinds);
void add_fixed(Algorithms& kinds);

}  // namespace contractlab::detail
