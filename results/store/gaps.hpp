#pragma once

#include <algorithm>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"

namespace contractlab::detail {

// The trajectories that a run still lacks.
class Gaps {
 public:
  explicit Gaps(std::span<const BlockRange> ranges) {
    for (const BlockRange& range : ranges) add(range.task, range.first, range.first + range.count);
  }

  // Returns the parts of `offered` that were lacking.
  std::vector<BlockRange> fill(BlockRange offered) {
    std::vector<BlockRange> taken;
    const Count offered_past = offered.first + offered.count;
    for (auto at = gaps_.upper_bound({offered.task, offered.first});
         at != gaps_.end() && at->first.first == offered.task && at->second < offered_past;) {
      const Count first = at->second;
      const Count past = at->first.second;
      at = gaps_.erase(at);
      const Count from = std::max(first, offered.first);
      const Count to = std::min(past, offered_past);
      taken.push_back({offered.task, from, to - from});
      add(offered.task, first, from);
      add(offered.task, to, past);
    }
    return taken;
  }

  // In order.
  std::vector<BlockRange> ranges() const {
    std::vector<BlockRange> all;
    all.reserve(gaps_.size());
    for (const auto& [end, first] : gaps_) all.push_back({end.first, first, end.second - first});
    return all;
  }

 private:
  void add(std::uint64_t task, Count first, Count past) {
    if (past > first) gaps_[{task, past}] = first;
  }

  std::map<std::pair<std::uint64_t, Count>, Count> gaps_;  // where each starts, by task and end
};

inline Count trajectories_in(std::span<const BlockRange> ranges) {
  Count total = 0;
  for (const BlockRange& range : ranges) total += range.count;
  return total;
}

}  // namespace contractlab::detail
