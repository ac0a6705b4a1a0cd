#include "contractlab/engine/parallel/first_plays.hpp"

#include <algorithm>

namespace contractlab::detail {

void warn_of_unrepeatable(const Series& series) {
  series.warn.of_repeatability(
      "a trajectory gave other numbers when it was played again, so the score cannot be trusted "
      "or reproduced. The policy keeps state between trajectories, or has randomness of its own. "
      "Let it start afresh in each, with what it learns in local variables, and draw only from "
      "the `random` that it is given");
}

bool FirstPlays::see(const Series& series, BlockRange played, const Record& record) {
  const std::span<const double> columns = record.columns();
  const std::scoped_lock lock(mutex_);
  const auto found = plays_.find(series.algorithm.get());
  if (found == plays_.end()) {
    plays_.emplace(series.algorithm.get(), Play{played, {columns.begin(), columns.end()}});
    return true;
  }
  Play& first = found->second;
  if (played.task != first.range.task || played.first != first.range.first) {
    first.is_overtaken = true;
  } else if (!std::ranges::equal(std::as_bytes(columns), std::as_bytes(std::span(first.columns)))) {
    warn_of_unrepeatable(series);
  }
  return false;
}

std::vector<BlockRange> FirstPlays::overtaken() const {
  const std::scoped_lock lock(mutex_);
  std::vector<BlockRange> ranges;
  for (const auto& [seller, play] : plays_) {
    if (play.is_overtaken) ranges.push_back(play.range);
  }
  std::ranges::sort(ranges, {}, &BlockRange::task);
  return ranges;
}

}  // namespace contractlab::detail
