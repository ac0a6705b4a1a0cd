#include "contractlab/results/statistics/comparisons.hpp"

#include <algorithm>
#include <cmath>

namespace contractlab::detail {
namespace {

std::optional<Ratio> marked_ratio(std::vector<double> above, std::vector<double> below,
                                  bool doubtful) {
  std::optional<Ratio> ratio = ratio_of_means(above, below);
  if (ratio) ratio->doubtful = doubtful;
  return ratio;
}

std::optional<std::size_t> row_at(const SeriesReport& series, Count horizon) {
  const auto row = std::ranges::lower_bound(
      series.rows, horizon, {}, [](const SeriesReport::Row& one) { return one.regret.horizon; });
  if (row == series.rows.end() || row->regret.horizon != horizon) return {};
  return row - series.rows.begin();
}

// Menus of one value differ in their last bits, and so do sums that are taken in another order.
bool differ_by_rounding(double one, double other, Count horizon) {
  return std::abs(one - other) <=
         0x1p-48 * static_cast<double>(horizon) + 1e-11 * std::max(std::abs(one), std::abs(other));
}

}  // namespace

std::vector<Count> shared_horizons(std::span<const SeriesReport> peers) {
  std::vector<Count> shared;
  for (const SeriesReport::Row& row : peers.front().rows) {
    const auto ran = [&](const SeriesReport& series) {
      return row_at(series, row.regret.horizon).has_value();
    };
    if (std::ranges::all_of(peers, ran)) shared.push_back(row.regret.horizon);
  }
  return shared;
}

Comparison compare_series(std::span<const SeriesReport> series, std::size_t above,
                          std::size_t below, const RegretReader& read) {
  const SeriesReport& top = series[above];
  const SeriesReport& bottom = series[below];
  Comparison comparison = {above, below};
  for (std::size_t row = 0; row < top.rows.size(); ++row) {
    const auto other = row_at(bottom, top.rows[row].regret.horizon);
    if (!other) continue;
    comparison.horizons.push_back(top.rows[row].regret.horizon);
    comparison.ratios.push_back(
        marked_ratio(read(top, row), read(bottom, *other),
                     top.rows[row].doubtful || bottom.rows[*other].doubtful));
  }
  return comparison;
}

void rank_series(std::span<SeriesReport> peers, const RegretReader& read, FitRange range) {
  std::vector<Count> shared = shared_horizons(peers);
  while (shared.size() > 1 && static_cast<double>(shared.back()) > range.to) shared.pop_back();
  std::vector<std::size_t> rows;
  std::vector<double> means;
  for (const SeriesReport& series : peers) {
    rows.push_back(row_at(series, shared.back()).value());
    means.push_back(series.rows[rows.back()].regret.mean);
  }
  const std::size_t best = std::ranges::min_element(means) - means.begin();
  const std::vector<double> best_regrets = read(peers[best], rows[best]);
  const int comparisons = std::max(1, static_cast<int>(peers.size()) - 1);
  for (std::size_t i = 0; i < peers.size(); ++i) {
    const std::vector<double> regrets = read(peers[i], rows[i]);
    const auto is_ahead = [&](double mean) {
      return mean < means[i] && !differ_by_rounding(mean, means[i], shared.back());
    };
    const auto ahead = std::ranges::count_if(means, is_ahead);
    const bool doubtful = peers[i].rows[rows[i]].doubtful || peers[best].rows[rows[best]].doubtful;
    peers[i].standing = {1 + static_cast<int>(ahead), shared.back(),
                         ahead == 0 || !means_differ(regrets, best_regrets, comparisons),
                         marked_ratio(regrets, best_regrets, doubtful)};
  }
}

}  // namespace contractlab::detail
