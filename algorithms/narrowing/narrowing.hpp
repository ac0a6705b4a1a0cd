#pragma once

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

void add_narrowing(Algorithms& kinds);

}  // namespace contractlab::detail
