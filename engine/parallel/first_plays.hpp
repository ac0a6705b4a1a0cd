#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/engine/record.hpp"

namespace contractlab::detail {

// Says that a trajectory of this series has been played twice, with different bits.
void warn_of_unrepeatable(const Series& series);

// Keeps the first trajectory that each of the user's sellers plays in a run, so that it can be
// played again: at once, and after all the others. A policy that keeps what it has learnt, or that
// draws from elsewhere than its stream, then plays it differently. All members are thread-safe.
class FirstPlays {
 public:
  // Returns true for a seller's first. Warns if this is that trajectory again, with other bits.
  bool see(const Series& series, BlockRange played, const Record& record);

  // Those of the sellers who have played others since.
  std::vector<BlockRange> overtaken() const;

 private:
  struct Play {
    BlockRange range;
    std::vector<double> columns;
    bool is_overtaken = false;
  };

  mutable std::mutex mutex_;
  std::map<const Algorithm*, Play> plays_;
};

}  // namespace contractlab::detail
