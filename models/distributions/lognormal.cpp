#include <algorithm>
#include <cmath>
#include <numbers>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/curves.hpp"
#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/normal.hpp"
#include "contractlab/models/distributions/smooth.hpp"
#include "contractlab/models/settings/amounts.hpp"

namespace contractlab::detail {
namespace {

// The types above 1 are an atom at 1.
class CappedLognormal final : public MaybeSmooth, public MaybeAtoms {
 public:
  CappedLognormal(double mu, double sigma) : mu_(mu), sigma_(sigma) {}

  double cdf(double x) const override { return reaches_top(x) ? 1 : normal_cdf(deviations(x)); }
  double density(double x) const override {
    if (x == 0) return 0;
    const double z = deviations(x);
    return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / (std::numbers::sqrt2 * sigma_ * x);
  }
  double max_density() const override { return density(mode()); }
  double shortfall(double x) const override {
    const double z = deviations(x);
    return x * normal_cdf(z) - std::exp(mu_ + sigma_ * sigma_ / 2) * normal_cdf(z - sigma_);
  }
  bool is_smooth() const override { return mode() * std::min(sigma_, 0.5) >= kNarrowestHump; }
  std::vector<Atom> atoms() const override {
    const double above = 1 - cdf(kBelowTop);
    if (above == 0) return {};
    return {{.type = 1, .share = above, .is_capped = true}};
  }

 private:
  double deviations(double x) const { return (std::log(x) - mu_) / sigma_; }
  double mode() const { return std::min(1.0, std::exp(mu_ - sigma_ * sigma_)); }

  double mu_;
  double sigma_;
};

}  // namespace

std::shared_ptr<const Distribution> read_lognormal(const Parameters& keys,
                                                   const Distributions& /*kinds*/) {
  const double mu = keys.number("mu", {-100, 100}) - std::log(top_amount(keys));
  const double sigma = keys.number("sigma", {1e-6, 10});
  if (lacks_max_price(keys)) {
    const auto share = [&](double price) { return normal_cdf((mu - std::log(price)) / sigma); };
    if (const auto better = better_price_above_one(share)) {
      keys.fail("", capped_price_refusal(*better));
    }
  }
  return std::make_shared<CappedLognormal>(mu, sigma);
}

}  // namespace contractlab::detail
