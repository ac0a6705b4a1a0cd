#pragma once

#include "contractlab/algorithms/narrowing/readings.hpp"

namespace contractlab::detail::narrowing {

// By how many standard errors a cell's reading stands above the line through its neighbours. It is
// 0 where those have not been read.
double excess_over_neighbours(const Readings& readings, int cell);

}  // namespace contractlab::detail::narrowing
