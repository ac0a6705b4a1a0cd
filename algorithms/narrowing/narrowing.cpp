#include <cmath>
#include <memory>

#include "contractlab/algorithms/builtin_sellers.hpp"
#include "contractlab/algorithms/covering_policy.hpp"
#include "contractlab/algorithms/narrowing/narrowing_policy.hpp"
#include "contractlab/algorithms/narrowing/practical_tuning.hpp"
#include "contractlab/algorithms/narrowing/proof_tuning.hpp"
#include "contractlab/algorithms/thompson/demand.hpp"

namespace contractlab::detail {
namespace {

class Narrowing final : public BatchAlgorithm {
 public:
  explicit Narrowing(const Parameters& keys)
      : has_proof_(keys.choice("tuning", {"practical", "proof"}, "practical") == "proof") {}

  Outline outline(const Shop& shop) const override {
    thompson::require_demand_curve(shop);
    return {.seconds_per_step = 1e-8};
  }

  // Among near ties, where few cells are dropped. The proof's paths try every pair of points.
  Effort effort(const Shop& shop) const override {
    const double root = std::cbrt(static_cast<double>(shop.horizon()));
    const double pairs_seconds = has_proof_ ? 3e-11 * root * (shop.offers() - 1) : 0;
    return {1000 + 2 * root, 1e-6 * shop.offers() + pairs_seconds};
  }

  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    std::shared_ptr<const narrowing::Tuning> tuning;
    if (has_proof_) {
      tuning = std::make_shared<narrowing::ProofTuning>(shop);
    } else {
      tuning = std::make_shared<narrowing::PracticalTuning>(shop);
    }
    return [&shop, tuning](RandomStream random) -> std::unique_ptr<BatchPolicy> {
      if (CoveringPolicy::suits(shop)) return std::make_unique<CoveringPolicy>(shop);
      return std::make_unique<narrowing::NarrowingPolicy>(shop, tuning, random);
    };
  }

  std::optional<TheoryExponents> proven_exponents(const Shop& shop) const override {
    if (!is_proven(shop)) return {};
    const double third = shop.buyer().holder().exponent / 3;
    return TheoryExponents{1 - third, 1 - third, third};
  }
  std::optional<double> proven_bound(const Shop& shop) const override {
    if (!is_proven(shop)) return {};
    return narrowing::ProofTuning(shop).regret_bound();
  }

 private:
  // Windows are kept apart, which is best only if a sale earns something.
  bool is_proven(const Shop& shop) const {
    return has_proof_ && std::isfinite(shop.max_density()) &&
           (std::isinf(shop.buyer().reach()) || shop.buyer().revenue(1) >= 0);
  }

  bool has_proof_;
};

}  // namespace

void add_narrowing(Algorithms& kinds) {
  kinds.add(kind_of_seller<Narrowing>(
      "narrowing",
      "drops the worse menus on ever finer lattices; only its `proof` tuning has a bound",
      {"tuning"}));
}

}  // namespace contractlab::detail
