#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/engine/record.hpp"
#include "contractlab/models/error.hpp"

namespace contractlab::detail {

// Says that a trajectory has been played twice, with different bits.
InputError unrepeatable_play();

// Keeps the first few trajectories that each of the user's sellers plays in a run, so that they can
// be played again. A policy that keeps what it has learnt, or that draws from an unseeded
// generator, then plays them differently. All members are thread-safe.
class FirstPlays {
 public:
  static constexpr Count kMostKept = 4;

  // Returns true for a seller's first. Throws if this is a kept one again, with other bits.
  bool see(const Series& series, BlockRange played, const Record& record, bool is_cheap);

  // Each seller's first, and any later ones that are cheap to play again.
  std::vector<BlockRange> kept() const;

 private:
  struct Play {
    BlockRange range;
    std::vector<double> columns;
  };

  mutable std::mutex mutex_;
  std::map<const Algorithm*, std::vector<Play>> plays_;
};

}  // namespace contractlab::detail
