#pragma once

#include <vector>

#include "contractlab/models/distribution.hpp"
#include "contractlab/models/distributions/sorted_points.hpp"

namespace contractlab::detail {

// The rows of a data file, unbinned: a CDF of steps. A row on a boundary, to within rounding,
// belongs to the region below it, and a row at 0 to a region that starts there.
class Rows final : public Distribution {
 public:
  // At least one value, all in [0, 1], in any order.
  explicit Rows(std::vector<double> values);

  Count size() const { return counts_.back(); }
  Count count_up_to(double x) const;
  // The rows in each bin between these increasing edges.
  std::vector<Count> count_between(const std::vector<double>& edges) const;
  // How many rows lie on this boundary.
  Count count_on(double x) const;
  // The distinct values, in increasing order.
  const std::vector<double>& values() const { return values_.points(); }

  double cdf(double x) const override;
  double density(double /*x*/) const override { return 0; }
  double max_density() const override;
  double shortfall(double x) const override;
  // Just below each value: the last boundary that leaves its rows in the region above.
  std::vector<double> jumps() const override;

 private:
  std::vector<Count> counts_ = {0};  // of the rows below each value, and then of all
  SortedPoints values_;
};

}  // namespace contractlab::detail
