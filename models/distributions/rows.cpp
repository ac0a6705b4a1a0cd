#include "contractlab/models/distributions/rows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace contractlab::detail {
namespace {

constexpr double kScaledTotal = 1e15;
constexpr double kMostBuyers = kScaledTotal / 2;

std::vector<double> tally(std::vector<double> values, std::vector<Count>& counts) {
  std::ranges::sort(values);
  for (std::size_t i = 1; i <= values.size(); ++i) {
    if (i == values.size() || values[i] != values[i - 1]) counts.push_back(static_cast<Count>(i));
  }
  values.erase(std::unique(values.begin(), values.end()), values.end());
  values.shrink_to_fit();
  return values;
}

std::vector<double> tally(const std::vector<double>& values, const std::vector<Count>& each,
                          std::vector<Count>& counts) {
  std::vector<std::pair<double, Count>> rows;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (each[i] > 0) rows.emplace_back(values[i], each[i]);
  }
  std::ranges::sort(rows);
  std::vector<double> distinct;
  for (const auto& [value, count] : rows) {
    if (distinct.empty() || value != distinct.back()) {
      distinct.push_back(value);
      counts.push_back(counts.back());
    }
    counts.back() += count;
  }
  return distinct;
}

}  // namespace

std::vector<Count> as_counts(const std::vector<double>& weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const auto is_whole = [](double weight) { return weight == std::floor(weight); };
  const bool are_counts = total < kMostBuyers && std::ranges::all_of(weights, is_whole);
  std::vector<Count> counts(weights.size());
  std::ranges::transform(weights, counts.begin(), [&](double weight) {
    return std::llround(are_counts ? weight : weight / total * kScaledTotal);
  });
  return counts;
}

Rows::Rows(std::vector<double> values, Ties ties)
    : values_(tally(std::move(values), counts_)), ties_(ties) {}

Rows::Rows(const std::vector<double>& values, const std::vector<Count>& counts, Ties ties)
    : values_(tally(values, counts, counts_)), ties_(ties), is_weighted_(true) {}

bool Rows::counts_buyers() const { return static_cast<double>(size()) < kMostBuyers; }

Count Rows::count_up_to(double x) const {
  if (x <= 0) return 0;
  return counts_[values_.rank(ties_ == Ties::kDearer && !reaches_top(x) ? x - kOnAtom
                                                                        : x + kOnAtom)];
}

std::vector<Count> Rows::counts() const {
  std::vector<Count> each(values().size());
  for (std::size_t i = 0; i < each.size(); ++i) each[i] = count_of(i);
  return each;
}

// A kept value raises the rows from it up by one of these shares. From 1 row to 1e15, that takes at
// most 69,100 values by the first and 30,000 by the second.
Rows Rows::thinned() const {
  constexpr double kShareOfRowsAbove = 5e-4;
  constexpr double kShareOfAllRows = 1.0 / 30'000;
  std::vector<double> kept;
  std::vector<Count> counts;
  for (std::size_t past = values().size(), lowest = past; lowest-- > 0;) {
    const double allowed = std::min(kShareOfRowsAbove * static_cast<double>(size() - counts_[past]),
                                    kShareOfAllRows * static_cast<double>(size()));
    const Count joined = counts_[past] - counts_[lowest];
    if (lowest > 0 && static_cast<double>(joined) <= allowed) continue;
    kept.push_back(values()[lowest]);
    counts.push_back(joined);
    past = lowest;
  }
  return {kept, counts, ties_};
}

std::vector<double> Rows::sums_below() const {
  std::vector<double> sums = {0};
  for (std::size_t i = 0; i < values().size(); ++i) {
    sums.push_back(sums.back() + values()[i] * static_cast<double>(count_of(i)));
  }
  return sums;
}

Count Rows::count_on(double x) const {
  return x > 0 ? counts_[values_.rank(x + kOnAtom)] - counts_[values_.rank(x - kOnAtom)] : 0;
}

double Rows::cdf(double x) const {
  return static_cast<double>(count_up_to(x)) / static_cast<double>(size());
}

double Rows::max_density() const { return std::numeric_limits<double>::infinity(); }

double Rows::shortfall(double x) const {
  const std::size_t below = values_.rank(x);
  return (x * static_cast<double>(counts_[below]) - sums_[below]) / static_cast<double>(size());
}

std::vector<double> Rows::jumps() const {
  std::vector<double> points;
  points.reserve(values().size());
  for (const double value : values()) {
    const double below = ties_ == Ties::kDearer ? std::min(value, kBelowTop) : value - 3 * kOnAtom;
    if (below > 0) points.push_back(below);
  }
  return points;
}

}  // namespace contractlab::detail
