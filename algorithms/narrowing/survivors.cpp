#include "contractlab/algorithms/narrowing/survivors.hpp"

#include <optional>
#include <utility>

namespace contractlab::detail::narrowing {

Survivors::Survivors(const MenuSpace& its_space, const Lattice& candidates, Estimates its_estimates)
    : space(its_space),
      estimates(std::move(its_estimates)),
      paths(space, candidates, estimates.cautious),
      floor(paths.best_value() - estimates.margin) {
  std::optional<Paths> optimistic;
  if (estimates.optimistic) optimistic.emplace(space, candidates, *estimates.optimistic);
  const Paths& judged = optimistic ? *optimistic : paths;
  points = judged.points_reaching(floor);
  for (int cell = 0; cell <= candidates.size; ++cell) {
    if (judged.value_through(cell) >= floor) cells.push_back(cell);
  }
}

}  // namespace contractlab::detail::narrowing
