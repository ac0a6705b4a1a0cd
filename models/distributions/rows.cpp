#include "contractlab/models/distributions/rows.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace contractlab::detail {
namespace {

// Tiny, because one outlier can put all other values very near 0. It is the same everywhere, or a
// region could take in the rows at both of its ends.
constexpr double kRounding = 4e-15;

std::vector<double> tally(std::vector<double> values, std::vector<Count>& counts) {
  std::ranges::sort(values);
  for (std::size_t i = 1; i <= values.size(); ++i) {
    if (i == values.size() || values[i] != values[i - 1]) counts.push_back(static_cast<Count>(i));
  }
  values.erase(std::unique(values.begin(), values.end()), values.end());
  values.shrink_to_fit();
  return values;
}

}  // namespace

Rows::Rows(std::vector<double> values) : values_(tally(std::move(values), counts_)) {}

Count Rows::count_up_to(double x) const { return x > 0 ? counts_[values_.rank(x + kRounding)] : 0; }

std::vector<Count> Rows::count_between(const std::vector<double>& edges) const {
  std::vector<Count> counts;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    counts.push_back(count_up_to(edges[i]) - count_up_to(edges[i - 1]));
  }
  return counts;
}

Count Rows::count_on(double x) const {
  return x > 0 ? count_up_to(x) - counts_[values_.rank(x - kRounding)] : 0;
}

double Rows::cdf(double x) const {
  return static_cast<double>(count_up_to(x)) / static_cast<double>(size());
}

double Rows::max_density() const { return std::numeric_limits<double>::infinity(); }

double Rows::shortfall(double x) const {
  double sum = 0;
  for (std::size_t i = 0; i < values_.rank(x); ++i) {
    sum += (x - values()[i]) * static_cast<double>(counts_[i + 1] - counts_[i]);
  }
  return sum / static_cast<double>(size());
}

std::vector<double> Rows::jumps() const {
  std::vector<double> points;
  points.reserve(values().size());
  for (const double value : values()) {
    const double below = value - 3 * kRounding;
    if (below > 0) points.push_back(below);
  }
  return points;
}

}  // namespace contractlab::detail
