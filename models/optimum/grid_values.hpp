#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "contractlab/models/market.hpp"
#include "contractlab/models/optimum/bundle.hpp"
#include "contractlab/models/optimum/value_terms.hpp"

namespace contractlab::detail {

// The true values of the bundles on the grid {1/n, ..., (n-1)/n}. Few of the n^2 / 2 terms are ever
// needed, so each is worked out on first use, from any thread. The market must outlive this.
class GridValues final : public BundleValues {
 public:
  GridValues(const Market& market, int grid);

  double value(const Bundle& bundle) const override;
  // U(y*): the most that a bundle of the market's size earns on this grid.
  double best() const { return best_; }

  // The terms of ValueTerms, by grid index.
  double link(int from, int to) const override;
  double close(int last) const override { return closes_[last]; }

 private:
  double work_out_link(int from, int to, std::atomic<double>& kept) const;
  double find_best(const Market& market) const;

  ValueTerms terms_;
  std::vector<ValueTerms::Contract> contracts_;
  std::vector<double> closes_;
  mutable std::vector<std::atomic<double>> links_;  // by `from`, and NaN until needed
  double best_;
};

}  // namespace contractlab::detail
