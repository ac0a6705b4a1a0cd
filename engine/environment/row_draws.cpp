#include "contractlab/engine/environment/row_draws.hpp"

#include <algorithm>
#include <utility>

namespace contractlab::detail {

void RowDraws::begin(const TaskStreams& streams, TrajectoryId trajectory, Count earlier_buyers) {
  singles_ = streams.open(trajectory.number, TaskStreams::Purpose::kRows);
  crowds_ = streams.open(trajectory, TaskStreams::Purpose::kArrivals);
  earlier_buyers_ = earlier_buyers;
  latest_time_ = 0;
}

// Each row takes its share of the buyers whom the rows before it have left.
std::vector<Count> RowDraws::draw_counts(Count buyers) {
  const std::span<const double> shares = pool_.shares();
  if (coins_.empty()) {
    double rest = 0;
    for (std::size_t row = shares.size(); row-- > 0;) {
      coins_.emplace_back(shares[row] > 0 ? shares[row] / (rest += shares[row]) : 0);
    }
    std::ranges::reverse(coins_);
  }
  std::vector<Count> counts(shares.size());
  for (std::size_t row = 0; buyers > 0; ++row) {
    buyers -= counts[row] = coins_[row].heads(buyers, crowds_);
  }
  return counts;
}

void RowDraws::arrive(Count before, std::vector<Stretch> stretches) {
  for (const std::size_t row : rows_) places_[row] = kAbsent;
  rows_.clear();
  std::vector<Count> counts;
  const auto add = [&](std::size_t row, Count count) {
    if (count == 0) return;
    if (places_[row] == kAbsent) {
      places_[row] = rows_.size();
      rows_.push_back(row);
      counts.push_back(0);
    }
    counts[places_[row]] += count;
  };
  for (Stretch& stretch : stretches_ = std::move(stretches)) {
    if (stretch.is_drawn_at_once) {
      stretch.counts = draw_counts(stretch.until - before);
      for (std::size_t row = 0; row < pool_.rows(); ++row) add(row, stretch.counts[row]);
    } else {
      visit_each(before, stretch.until, add);
    }
    before = stretch.until;
  }

  if (!std::ranges::is_sorted(rows_)) std::ranges::sort(rows_);
  buyers_.clear();
  features_.clear();
  for (const std::size_t row : rows_) {
    buyers_.push_back(counts[std::exchange(places_[row], buyers_.size())]);
    if (rows_.size() == pool_.rows()) continue;
    features_.insert(features_.end(), pool_.row(row).begin(), pool_.row(row).end());
  }
}

std::span<const double> RowDraws::kinds() const {
  return rows_.size() == pool_.rows() ? pool_.values() : features_;
}

}  // namespace contractlab::detail
