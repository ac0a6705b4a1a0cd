#pragma once

// Which row of the pool each buyer of a trajectory is.

#include <vector>

#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/engine/draws/streams.hpp"
#include "contractlab/models/features/pool.hpp"

namespace contractlab::detail {

class RowDraws {
 public:
  explicit RowDraws(const Pool& pool) : pool_(pool), places_(pool.rows(), kAbsent) {}

  void begin(const TaskStreams& streams, TrajectoryId trajectory, Count earlier_buyers);

  const Pool& pool() const { return pool_; }

  // Buyer t has this row for every seller who meets her alone.
  std::size_t row_of(Count t) {
    if (t != latest_time_) {
      const Count index = earlier_buyers_ + (latest_time_ = t) - 1;
      latest_row_ =
          pool_.is_in_order() ? index % pool_.rows() : pool_.row_at(singles_.uniform_at(index));
    }
    return latest_row_;
  }

  // Calls visit(row, count) for the buyers from `before` + 1 to `until`, each with her row_of().
  template <typename Visit>
  void visit_each(Count before, Count until, Visit visit) {
    if (pool_.is_in_order() && until > before + 1) {
      return pool_.visit_in_order(earlier_buyers_ + before, until - before, visit);
    }
    for (Count t = before + 1; t <= until; ++t) visit(row_of(t), 1);
  }

  // Buyers in a row, who are of one period.
  struct Stretch {
    Count until;
    bool is_drawn_at_once;
    std::vector<Count> counts = {};  // by row, if so
  };

  // Lets the buyers after `before` arrive, and lists their kinds.
  void arrive(Count before, std::vector<Stretch> stretches);
  const std::vector<Stretch>& stretches() const { return stretches_; }
  std::span<const double> kinds() const;
  std::span<const Count> buyers() const { return buyers_; }
  std::size_t kind_of(std::size_t row) const { return places_[row]; }

 private:
  static constexpr std::uint32_t kAbsent = -1;

  std::vector<Count> draw_counts(Count buyers);

  const Pool& pool_;
  RandomStream singles_{{}};
  RandomStream crowds_{{}};
  Count earlier_buyers_ = 0;
  Count latest_time_ = 0;
  std::size_t latest_row_ = 0;

  std::vector<Coin> coins_;  // by row, once a crowd has come
  std::vector<Stretch> stretches_;
  std::vector<std::uint32_t> places_;  // by row, among the kinds
  std::vector<std::size_t> rows_;      // these three are by kind
  std::vector<Count> buyers_;
  std::vector<double> features_;  // unless every row has come
};

}  // namespace contractlab::detail
