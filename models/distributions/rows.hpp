#pragma once

#include <vector>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/sorted_points.hpp"

namespace contractlab::detail {

// Weights that are whole numbers as they are, and any others scaled to a total of 1e15. None is
// negative, and some are above 0.
std::vector<Count> as_counts(const std::vector<double>& weights);

// The rows of a data file, unbinned: a CDF of steps. A row on a boundary, to within rounding,
// belongs to the region that its ties say, and a row at 0 or 1 to a region that ends there.
class Rows final : public Distribution {
 public:
  // At least one value, all in [0, 1], in any order.
  explicit Rows(std::vector<double> values, Ties ties);
  // Each value stands for so many rows.
  Rows(const std::vector<double>& values, const std::vector<Count>& counts, Ties ties);

  Ties ties() const { return ties_; }
  Count size() const { return counts_.back(); }
  // False if its counts are scaled weights, which do not tell how large the sample was.
  bool counts_buyers() const;
  bool is_weighted() const { return is_weighted_; }
  // Of the value with this index.
  Count count_of(std::size_t index) const { return counts_[index + 1] - counts_[index]; }
  Count count_up_to(double x) const;
  // How many rows lie on this boundary.
  Count count_on(double x) const;
  // The distinct values, in increasing order.
  const std::vector<double>& values() const { return values_.points(); }

  // How many rows have each of those.
  std::vector<Count> counts() const;

  // At most kMostBins of the values, with each other row moved down to the next of those. The
  // share at or above any type is then short by at most 0.05% of itself, and 0.004% of all rows.
  Rows thinned() const;

  double cdf(double x) const override;
  double density(double /*x*/) const override { return 0; }
  double max_density() const override;
  double shortfall(double x) const override;
  // At or just below each value: the last boundary that leaves its rows in the region above.
  std::vector<double> jumps() const override;

 private:
  std::vector<double> sums_below() const;

  std::vector<Count> counts_ = {0};  // of the rows below each value, and then of all
  SortedPoints values_;
  std::vector<double> sums_ = sums_below();  // of the same rows' values
  Ties ties_;
  bool is_weighted_ = false;
};

}  // namespace contractlab::detail
