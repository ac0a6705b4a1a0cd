#pragma once

// Types that are linear in a buyer's features, plus noise. As a Distribution they are what a seller
// meets who ignores the features: the mean over the rows of the pool.

#include <memory>
#include <mutex>
#include <vector>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/smooth.hpp"
#include "contractlab/models/features/noise.hpp"
#include "contractlab/models/features/pool.hpp"
#include "contractlab/models/market.hpp"

namespace contractlab::detail {

class LinearTypes final : public MaybeSmooth, public MaybeAtoms {
 public:
  // The coefficients are the intercept and then the slopes, in amounts of which `top` is the
  // highest price. The noise and the cost are on the scale [0, 1].
  LinearTypes(std::shared_ptr<const Pool> pool, std::vector<double> coefficients, double top,
              Noise noise, double unit_cost);

  // From a `linear` table.
  static std::shared_ptr<const LinearTypes> read(const Parameters& keys,
                                                 std::shared_ptr<const Pool> pool,
                                                 double unit_cost);

  // The types that lie this share of the way to the others.
  std::shared_ptr<const LinearTypes> toward(const LinearTypes& other, double share) const;

  const Pool& pool() const { return *pool_; }
  const Noise& noise() const { return noise_; }
  double mean(std::size_t row) const { return means_[row]; }
  double share(std::size_t row, double price) const { return noise_.share(price - means_[row]); }

  // Each buyer at her own best price.
  struct Optima {
    std::vector<double> values;  // by row
    double mean = 0;
    double share_at_top = 0;  // of the buyers, who would pay more than the highest price
  };
  const Optima& optima() const;
  std::vector<double> best_prices(std::span<const double> rows) const;

  double cdf(double x) const override;
  double density(double x) const override;
  double max_density() const override { return noise_.max_density(); }  // a bound
  std::vector<double> jumps() const override;
  std::vector<Atom> atoms() const override;
  bool is_smooth() const override;

 private:
  // Fewer means than the rows have, or the same in order, with running sums.
  struct Summary {
    std::vector<double> means;
    std::vector<double> shares;
    std::vector<double> shares_from;   // of the means from each on
    std::vector<double> moments_from;  // of share times mean
  };

  double mean_of(std::span<const double> features) const;
  const Summary& summary() const;
  Noise::At blind_at(double x) const;

  std::shared_ptr<const Pool> pool_;
  std::vector<double> coefficients_;
  double top_;
  std::vector<double> means_;  // by row, the valuation without noise
  Noise noise_;
  double unit_cost_;
  mutable std::once_flag has_optima_;
  mutable Optima optima_;
  mutable std::once_flag has_summary_;
  mutable Summary summary_;
};

// Null for a market without features.
inline const LinearTypes* as_linear(const Market& market) {
  return dynamic_cast<const LinearTypes*>(&market.types());
}

// What one buyer earns a seller who knows the market, and sees her features if she has any.
inline double best_value(const Market& market) {
  const LinearTypes* linear = as_linear(market);
  return linear != nullptr ? linear->optima().mean : market.optimum().value;
}

}  // namespace contractlab::detail
