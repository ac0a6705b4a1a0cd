#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "contractlab/algorithms/oracle/gains.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "contractlab/engine/leap/standing.hpp"

namespace contractlab::detail {

// The few bundles that can still win, as a small table of what each buyer adds to their scores.
//
// Neighbouring cells that they all weigh in the same way share a column, and cells that favour none
// of them are left out. The cells of one column and one window form a group, and are drawn as one.
// A table's stretches count their arrivals by group.
class ContenderTable {
 public:
  // Of `bundles`, in the order that breaks ties. All survive, and the groups are the cells.
  void enter(const Estimator& estimator, const PeriodTables& tables,
             std::span<const Bundle> bundles, std::size_t leader, std::span<const Count> counts,
             double tolerance);
  // Of the wider table's survivors, with its `stretch` merged into `merged`.
  void narrow(const ContenderTable& wider, const Phases& stretch, Phases& merged);

  std::size_t size() const { return losses_.size(); }
  std::size_t leader() const { return leader_; }
  double loss(std::size_t bundle) const { return losses_[bundle]; }
  std::span<const std::size_t> window_ends() const { return window_ends_; }

  // The bundles that match the leader in their best case, as in Oracle::list_contenders.
  std::span<const std::size_t> find_survivors(const Phases& stretch);
  // Adds the stretch that they were found for.
  void absorb();
  // Draws an order for a stretch of under 2^16 phases, and adds it phase by phase.
  void play_in_turn(const Phases& stretch, RandomStream& random, Standing& standing);

 private:
  // Rows are padded to a multiple of this, which is two pairs.
  static constexpr std::size_t kChunk = WeightTable::kChunk;

  void resize(std::size_t bundles);
  std::size_t column_count() const { return columns_.empty() ? 0 : columns_.back() + 1; }
  const double* gains(std::size_t group) const { return &weights_[columns_[group] * stride_]; }
  void weigh(std::span<const Count> by_group);
  void find_leader();

  std::size_t stride_ = 0;
  std::vector<const Bundle*> bundles_;
  std::vector<double> losses_;
  std::vector<double> scores_;            // only their differences mean anything
  std::vector<double> weights_;           // by column, then bundle
  std::vector<std::size_t> columns_;      // by group
  std::vector<std::size_t> window_ends_;  // in groups
  std::size_t leader_ = 0;
  double tolerance_ = 0;

  std::vector<Count> buyers_before_;  // by column
  std::vector<double> buyers_;        // by column
  std::vector<double> gained_;        // on the leader, by the whole stretch
  std::vector<double> most_gained_;   // by those of its buyers who favour the bundle
  std::vector<std::size_t> survivors_;
  std::vector<std::uint16_t> places_;
  std::vector<double> gained_by_phase_;
};

}  // namespace contractlab::detail
