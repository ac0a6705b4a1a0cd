#include "contractlab/engine/leap/contest.hpp"

#include <algorithm>
#include <numeric>

#include "contractlab/algorithms/oracle/oracle.hpp"
namespace contractlab::detail {
namespace {

// These change what is drawn, but not its distribution.
constexpr Count kPlayedInTurn = 40;  // phases, and one more for each group
constexpr std::size_t kNarrowsAtPercent = 60;

}  // namespace

std::size_t Contest::play(const PeriodTables& tables, std::span<const Bundle> bundles,
                          std::size_t leader, std::span<const Count> counts, const Phases& stretch,
                          const Stop& stop) {
  // A family has a new contest for each trajectory, so it is the thread that keeps the memory.
  thread_local Scratch top;
  stop_ = &stop;
  const Count buyers = std::reduce(counts.begin(), counts.end()) +
                       std::reduce(stretch.arrivals.begin(), stretch.arrivals.end());
  top.table.enter(estimator_, tables, bundles, leader, counts, tie_tolerance(estimator_, buyers));
  Scratch& scratch = top.next();
  scratch.table.narrow(top.table, stretch, scratch.stretch);
  divide(scratch.table, scratch.stretch, scratch.next());
  return scratch.table.leader();
}

// NOLINTBEGIN(misc-no-recursion)
void Contest::settle(ContenderTable& table, Phases& stretch, Scratch& scratch) {
  const std::span<const std::size_t> survivors = table.find_survivors(stretch);
  const auto alike = [&](std::size_t bundle) { return standing_.loses_alike(table.loss(bundle)); };
  if (std::ranges::all_of(survivors, alike)) {
    standing_.phases += stretch.phases;
  } else if (100 * survivors.size() <= kNarrowsAtPercent * table.size()) {
    scratch.table.narrow(table, stretch, scratch.stretch);
    divide(scratch.table, scratch.stretch, scratch.next());
  } else {
    return divide(table, stretch, scratch);
  }
  table.absorb();
}

void Contest::divide(ContenderTable& table, Phases& stretch, Scratch& scratch) {
  if (stop_->requested()) return;
  if (stretch.phases <= kPlayedInTurn + std::ssize(stretch.arrivals)) {
    return table.play_in_turn(stretch, random_, standing_);
  }
  halve(stretch, table.window_ends(), random_, scratch.stretch);
  settle(table, scratch.stretch, scratch.next());
  settle(table, stretch, scratch);
}
// NOLINTEND(misc-no-recursion)

}  // namespace contractlab::detail
