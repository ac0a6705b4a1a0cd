#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "contractlab/algorithms/narrowing/paths.hpp"
#include "contractlab/algorithms/narrowing/tuning.hpp"

namespace contractlab::detail::narrowing {

// What one phase's estimates leave in play. The best cautious menu always is.
struct Survivors {
  Survivors(const MenuSpace& its_space, const Lattice& candidates, Estimates its_estimates);

  // These two go by the cautious estimate. The first takes any menu, on the lattice or off it.
  bool contains(std::span<const double> contracts) const {
    return estimates.cautious.value(space.links(contracts)) >= floor;
  }
  double expected_loss(std::size_t cell) const {
    return paths.best_value() - paths.value_through(cell);
  }

  MenuSpace space;
  Estimates estimates;
  Paths paths;   // by the cautious estimate
  double floor;  // the least value that survives
  Lattice points;
  std::vector<std::size_t> cells;
};

}  // namespace contractlab::detail::narrowing
