#include "contractlab/results/statistics/comparisons.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace contractlab::detail {
namespace {

std::optional<Ratio> marked_ratio(std::vector<double> above, std::vector<double> below,
                                  bool doubtful) {
  std::optional<Ratio> ratio = ratio_of_means(above, below);
  if (ratio) ratio->doubtful = doubtful;
  return ratio;
}

// Menus of one value differ in their last bits, and so do sums that are taken in another order.
bool differ_by_rounding(double one, double other, Count horizon) {
  return std::abs(one - other) <=
         0x1p-48 * static_cast<double>(horizon) + 1e-11 * std::max(std::abs(one), std::abs(other));
}

// Less is better. It is infinite for a series that lacks the horizon or the measure, or has no
// rank.
double score_of(const SeriesReport& series, Count horizon, const Criterion& criterion) {
  const auto row = series.row_of(horizon);
  if (!row || series.breaks_the_rules()) return HUGE_VAL;
  if (criterion.measure.empty()) return series.rows[*row].regret.mean;
  const MeasureSummary* measure = series.measure_at(series.rows[*row], criterion.measure);
  if (measure == nullptr) return HUGE_VAL;
  return criterion.highest_is_best ? -measure->mean : measure->mean;
}

// Samples that are paired stay so.
bool present_means_differ(std::vector<double> one, std::vector<double> other, int comparisons) {
  for (std::size_t i = 0; one.size() == other.size() && i < one.size(); ++i) {
    if (std::isnan(one[i] + other[i])) one[i] = other[i] = kMissing;
  }
  for (auto* values : {&one, &other}) {
    std::erase_if(*values, [](double value) { return std::isnan(value); });
    if (values->empty()) return false;
  }
  return means_differ(one, other, comparisons);
}

std::vector<SeriesReport::Standing> standings_at(std::span<const SeriesReport> peers, Count horizon,
                                                 const RegretReader& read,
                                                 const Criterion& criterion) {
  const bool is_regret = criterion.measure.empty();
  std::vector<double> scores;
  scores.reserve(peers.size());
  for (const SeriesReport& series : peers) scores.push_back(score_of(series, horizon, criterion));
  const auto scored = static_cast<int>(std::ssize(scores) - std::ranges::count(scores, HUGE_VAL));
  std::vector<SeriesReport::Standing> standings(peers.size(), {scored + 1, horizon, false});
  for (std::size_t i = 0; i < peers.size(); ++i) {
    if (peers[i].breaks_the_rules()) standings[i].rank.reset();
  }
  if (scored == 0) return standings;

  const SeriesReport& best = peers[std::ranges::min_element(scores) - scores.begin()];
  const std::vector<double> best_values = read(best, *best.row_of(horizon));
  for (std::size_t i = 0; i < peers.size(); ++i) {
    if (scores[i] == HUGE_VAL) continue;
    const std::vector<double> values = read(peers[i], *peers[i].row_of(horizon));
    const auto is_ahead = [&](double score) {
      return score < scores[i] && !differ_by_rounding(score, scores[i], is_regret ? horizon : 1);
    };
    const auto ahead = static_cast<int>(std::ranges::count_if(scores, is_ahead));
    standings[i] = {
        1 + ahead, horizon,
        ahead == 0 || !present_means_differ(values, best_values, std::max(1, scored - 1))};
    if (!is_regret) continue;
    standings[i].to_best = marked_ratio(
        values, best_values, peers[i].row_at(horizon).doubtful || best.row_at(horizon).doubtful);
  }
  // A noisy series may pass the test while a steady one ahead of it fails. It is behind the best
  // too.
  double first_untied = HUGE_VAL;
  for (std::size_t i = 0; i < peers.size(); ++i) {
    if (!standings[i].tied_with_best) first_untied = std::min(first_untied, scores[i]);
  }
  for (std::size_t i = 0; i < peers.size(); ++i) {
    if (scores[i] > first_untied) standings[i].tied_with_best = false;
  }
  return standings;
}

}  // namespace

std::vector<Count> shared_horizons(std::span<const SeriesReport> peers) {
  std::vector<Count> shared;
  for (const SeriesReport::Row& row : peers.front().rows) {
    const auto ran = [&](const auto& one) { return one.row_of(row.regret.horizon).has_value(); };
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
    const auto other = bottom.row_of(top.rows[row].regret.horizon);
    if (!other) continue;
    comparison.horizons.push_back(top.rows[row].regret.horizon);
    comparison.ratios.push_back(
        marked_ratio(read(top, row), read(bottom, *other),
                     top.rows[row].doubtful || bottom.rows[*other].doubtful));
  }
  return comparison;
}

void rank_series(std::span<SeriesReport> peers, const RegretReader& read, FitRange range,
                 const Criterion& criterion) {
  std::vector<Count> shared = shared_horizons(peers);
  while (shared.size() > 1 && static_cast<double>(shared.back()) > range.to) shared.pop_back();
  const auto standings = standings_at(peers, shared.back(), read, criterion);
  for (std::size_t i = 0; i < peers.size(); ++i) peers[i].standing = standings[i];
}

void mark_best_rows(std::span<SeriesReport> peers, const RegretReader& read, FitRange range,
                    const Criterion& criterion) {
  std::set<Count> horizons;
  for (const SeriesReport& series : peers) {
    for (const SeriesReport::Row& row : series.rows) horizons.insert(row.regret.horizon);
  }
  for (const Count horizon : horizons) {
    if (!range.holds(horizon)) continue;
    const auto standings = standings_at(peers, horizon, read, criterion);
    for (std::size_t i = 0; i < peers.size(); ++i) {
      if (const auto row = peers[i].row_of(horizon)) {
        peers[i].rows[*row].is_among_best = standings[i].tied_with_best;
      }
    }
  }
}

}  // namespace contractlab::detail
