#pragma once

#include <memory>
#include <span>

#include "contractlab/engine/leap/contender_table.hpp"
#include "contractlab/engine/leap/standing.hpp"
#include "contractlab/engine/stop.hpp"

namespace contractlab::detail {

// Follows the winner through a stretch in which only a few known bundles can win.
//
// A stretch whose survivors all lose alike is passed whole. Any other is halved, and fewer survive
// in each half, so the table narrows and its groups merge. A short stretch is played phase by
// phase.
class Contest {
 public:
  Contest(const Estimator& estimator, Standing& standing, RandomStream& random)
      : estimator_(estimator), standing_(standing), random_(random) {}

  // Returns which of the bundles leads after the stretch, unless a stop cut the contest short.
  std::size_t play(const PeriodTables& tables, std::span<const Bundle> bundles, std::size_t leader,
                   std::span<const Count> counts, const Phases& stretch, const Stop& stop);

 private:
  // What one depth of the recursion needs, kept for the next time.
  struct Scratch {
    ContenderTable table;
    Phases stretch;
    std::unique_ptr<Scratch> deeper;

    Scratch& next() { return deeper ? *deeper : *(deeper = std::make_unique<Scratch>()); }
  };

  void settle(ContenderTable& table, Phases& stretch, Scratch& scratch);
  void divide(ContenderTable& table, Phases& stretch, Scratch& scratch);

  const Estimator& estimator_;
  Standing& standing_;
  RandomStream& random_;
  const Stop* stop_ = nullptr;
};

}  // namespace contractlab::detail
