#include "contractlab/models/buyers/buyers.hpp"

#include <algorithm>
#include <utility>

#include "contractlab/models/buyers/affine_buyer.hpp"
#include "contractlab/models/settings/amounts.hpp"

namespace contractlab::detail {
namespace {

using Rule = AffineBuyer::Rule;

// The seller pays a penalty for each unit that she sold and the band cannot carry.
class VaryingBandwidthBuyer final : public AffineBuyer {
 public:
  VaryingBandwidthBuyer(double weight, std::shared_ptr<const Distribution> bandwidth,
                        double penalty)
      : AffineBuyer(Rule::kShareOfTheWay, weight),
        bandwidth_(std::move(bandwidth)),
        penalty_(penalty) {}

  double revenue(double x) const override { return x - penalty_ * bandwidth_->shortfall(x); }
  double realised_revenue(double x, double luck) const override {
    if (luck >= bandwidth_->cdf(x)) return x;
    return x - penalty_ * std::max(0.0, x - bandwidth_->quantile(luck));
  }
  Interval revenue_range() const override { return {std::min(0.0, 1 - penalty_), 1}; }
  bool is_smooth() const override { return false; }

 private:
  std::shared_ptr<const Distribution> bandwidth_;
  double penalty_;
};

class RecommendationBuyer final : public AffineBuyer {
 public:
  explicit RecommendationBuyer(double epsilon) : AffineBuyer(Rule::kNearest, 0, epsilon) {}

  double revenue(double /*x*/) const override { return 1; }
  bool is_priced() const override { return false; }
};

using Made = std::shared_ptr<const Buyer>;

// Nearer to 0 or 1, a boundary could not be told from a contract within kSameBoundary.
constexpr double kSmallestShare = 1e-7;

double checked_weight(const Parameters& keys, double weight) {
  if (!(weight >= kSmallestShare && weight <= 1 - kSmallestShare)) {
    keys.fail("a", "puts the boundary within 1e-7 of a contract, too close to tell apart");
  }
  return weight;
}

Made read_data_plan(const Parameters& keys, const Distributions& /*kinds*/) {
  const double a = keys.number("a", Range::above(0));
  const double b = keys.number("b", Range::above(0));
  return std::make_shared<AffineBuyer>(Rule::kShareOfTheWay, checked_weight(keys, a / (a + b)));
}

Made read_spectrum(const Parameters& keys, const Distributions& kinds) {
  const double weight = checked_weight(keys, 1 / keys.number("a", Range::above(1)));
  if (!keys.has("bandwidth")) {
    if (keys.has("penalty")) keys.fail("penalty", "needs a 'bandwidth' distribution");
    return std::make_shared<AffineBuyer>(Rule::kShareOfTheWay, weight);
  }
  auto bandwidth = kinds.read(keys.table("bandwidth"));
  return std::make_shared<VaryingBandwidthBuyer>(weight, std::move(bandwidth),
                                                 keys.number("penalty", {0, 1e6}));
}

Made read_recommendation(const Parameters& keys, const Distributions& /*kinds*/) {
  return std::make_shared<RecommendationBuyer>(read_amount(keys, "epsilon", {1e-9}));
}

Made read_posted_price(const Parameters& /*keys*/, const Distributions& /*kinds*/) {
  return std::make_shared<AffineBuyer>(Rule::kLargerContract);
}

}  // namespace

void add_builtin_buyers(Buyers& kinds) {
  kinds.add({"data-plan", "dislikes too much by a, too little by b", {"a", "b"}, read_data_plan});
  kinds.add({"spectrum",
             "dislikes the price, and too little by a",
             {"a", "bandwidth", "penalty"},
             read_spectrum});
  kinds.add({"recommendation",
             "takes the nearest item within epsilon",
             {"epsilon"},
             read_recommendation});
  kinds.add({"posted-price", "takes the dearest contract below her type", {}, read_posted_price});
  kinds.add({"formula",
             "your own boundary g(x, y)",
             {"boundary", "holder_constant", "holder_exponent", "revenue", "with"},
             read_formula_buyer});
  kinds.add({"utility",
             "your own payoff of a contract x to a type theta",
             {"payoff", "holder_constant", "holder_exponent", "revenue", "with"},
             read_utility_buyer});
}

}  // namespace contractlab::detail
