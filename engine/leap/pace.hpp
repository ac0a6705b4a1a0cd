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
  Pace(int cells, Count phases_behind) : cells_(cells), longest_(6 * phases_behind / cells) {}

  Count longest() const { return longest_; }
  std::size_t most_contenders() const { return leeway() * wanted(); }

  // Halves are only about equal, so the limit is always set between two sizes of stretch.
  void note_settled(Count length, std::size_t contenders) {
    if (length > shortened(overflowed_)) patience_ = 1;
    if (contenders > wanted()) {
      shorten(length);
    } else if (leeway() * contenders <= wanted() && --waiting_ <= 0) {
      longest_ = std::max(longest_, 3 * length);
    }
  }

  // On a ridge of near ties, twice the length has hundreds of contenders where there was one. So
  // each failure doubles the wait before a longer stretch is tried again.
  void note_overflow(Count length) {
    overflowed_ = length;
    shorten(length);
    waiting_ = patience_;
    patience_ = std::min(2 * patience_, kMostPatience);
  }

 private:
  static constexpr Count kUsualShortenings = 3;
  static constexpr Count kMostPatience = 16;

  static Count shortened(Count length) { return length * 7 / 10; }

  // Small contests are the quickest, until a lasting tie shows that no stretch has few contenders.
  bool has_lasting_tie() const { return shortenings_ > kUsualShortenings; }
  std::size_t wanted() const { return has_lasting_tie() ? 12 + cells_ / 2 : 8 + cells_ / 3; }
  std::size_t leeway() const { return has_lasting_tie() ? 3 : 2; }

  void shorten(Count length) {
    longest_shortened_ = std::max(longest_shortened_, length);
    const bool starts_again = shortenings_++ == kUsualShortenings;
    longest_ = starts_again ? longest_shortened_ : shortened(length);
  }

  std::size_t cells_;
  Count longest_;
  Count shortenings_ = 0;
  Count longest_shortened_ = 0;
  Count overflowed_ = 0;  // the length that last had too many
  Count patience_ = 1;    // in stretches
  Count waiting_ = 0;
};

}  // namespace contractlab::detail
