#pragma once

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

void add_adaptive(Algorithms& kinds);

}  // namespace contractlab::detail
