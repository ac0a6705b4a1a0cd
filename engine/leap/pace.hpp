#pragma once

#include <algorithm>
#include <cstddef>

#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

// Chooses how long a stretch is worth a try. Longer ones need fewer calls of the oracle, and have
// more contenders. This changes what is drawn but not its distribution, and the time is flat for a
// long way around these numbers.
class Pace {
 public:
  Pace(int cells, Count phases_behind)
      : wanted_(8 + cells / 3), longest_(6 * phases_behind / cells) {}

  Count longest() const { return longest_; }
  std::size_t most_contenders() const { return kLeeway * wanted_; }

  // Halves are only about equal, so the limit is always set between two sizes of stretch.
  void note_settled(Count length, std::size_t contenders) {
    if (length > shortened(overflowed_)) patience_ = 1;
    if (contenders > wanted_) {
      longest_ = shortened(length);
    } else if (kLeeway * contenders <= wanted_ && --waiting_ <= 0) {
      longest_ = std::max(longest_, 3 * length);
    }
  }

  // On a ridge of near ties, twice the length has hundreds of contenders where there was one. So
  // each failure doubles the wait before a longer stretch is tried again.
  void note_overflow(Count length) {
    overflowed_ = length;
    longest_ = shortened(length);
    waiting_ = patience_;
    patience_ = std::min(2 * patience_, kMostPatience);
  }

 private:
  static constexpr std::size_t kLeeway = 2;
  static constexpr Count kMostPatience = 16;

  static Count shortened(Count length) { return length * 7 / 10; }

  std::size_t wanted_;  // contenders in a stretch
  Count longest_;
  Count overflowed_ = 0;  // the length that last had too many
  Count patience_ = 1;    // in stretches
  Count waiting_ = 0;
};

}  // namespace contractlab::detail
