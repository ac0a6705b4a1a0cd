#include "contractlab/algorithms/narrowing/readings.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace contractlab::detail::narrowing {

std::vector<Reading> Readings::taken() const {
  std::vector<Reading> found;
  std::ranges::copy_if(cells_, std::back_inserter(found),
                       [](const Reading& reading) { return reading.buyers > 0; });
  return found;
}

void Readings::add(const Reading& reading) {
  constexpr double kChance = 4;  // standard errors
  Reading& kept = cells_[cell_at(reading.place, size_)];
  const double apart = std::abs(reading.place - kept.place);
  const bool straddles_crowd =
      kept.buyers > 0 && apart > kSameBoundary &&
      std::abs(reading.share() - kept.share()) >
          steepest_pooling_ * apart + kChance * std::max(reading.noise(), kept.noise());
  if (!straddles_crowd) {
    kept.pool(reading);
  } else if (reading.buyers > kept.buyers) {
    kept = reading;
  }
}

void Readings::add(const MenuSpace& space, std::span<const double> contracts, const Sales& sales) {
  const std::vector<Link> links = space.links(contracts);
  std::size_t last_cell = cells_.size();
  Count above = 0;
  for (std::size_t i = links.size(); i-- > 0;) {
    above += sales.counts[i];
    const std::size_t cell = cell_at(links[i].place, size_);
    if (cell == last_cell) continue;
    add({sales.buyers, space.has_windows() ? sales.counts[i] : above, links[i].place});
    last_cell = cell;
  }
}

}  // namespace contractlab::detail::narrowing
