#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "contractlab/engine/draws/burst.hpp"
#include "contractlab/models/limits.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail {

// Some consecutive exploration phases, in an order that has not been drawn.
struct Phases {
  Count phases = 0;
  std::vector<Count> arrivals;  // the counts that they add to each cell
};

// Heads in so many tosses of a fair coin.
Count fair_heads(Count tosses, Burst& random);

// Cuts two or more phases near their middle: draws which arrivals came before the cut, and moves
// them to `earlier`. Each window counts a run of cells, up to its entry of `window_ends`, and at
// most one buyer in a phase.
void halve(Phases& stretch, std::span<const std::size_t> window_ends, RandomStream& stream,
           Phases& earlier);

}  // namespace contractlab::detail
