#include "contractlab/engine/parallel/first_plays.hpp"

#include <algorithm>
#include <span>

#include "contractlab/models/error.hpp"

namespace contractlab::detail {

InputError unrepeatable_play() {
  return InputError{
      "a policy gave other numbers when a trajectory was played again, so it has no score. It "
      "keeps state between trajectories, or has randomness of its own. Let it start afresh in "
      "each, with what it learns in local variables, and draw from the `random` that it is given"};
}

bool FirstPlays::see(const Series& series, BlockRange played, const Record& record, bool is_cheap) {
  const std::span<const double> columns = record.columns();
  const std::scoped_lock lock(mutex_);
  std::vector<Play>& plays = plays_[series.algorithm.get()];
  for (const Play& play : plays) {
    if (played.task != play.range.task || played.first != play.range.first) continue;
    if (std::ranges::equal(std::as_bytes(columns), std::as_bytes(std::span(play.columns)))) {
      return false;
    }
    throw unrepeatable_play();
  }
  const bool is_first = plays.empty();
  if (is_first || (is_cheap && std::ssize(plays) < kMostKept)) {
    plays.push_back({played, {columns.begin(), columns.end()}});
  }
  return is_first;
}

std::vector<BlockRange> FirstPlays::kept() const {
  const std::scoped_lock lock(mutex_);
  std::vector<BlockRange> ranges;
  for (const auto& [seller, plays] : plays_) {
    for (const Play& play : plays) ranges.push_back(play.range);
  }
  std::ranges::stable_sort(ranges, {}, &BlockRange::task);
  return ranges;
}

}  // namespace contractlab::detail
