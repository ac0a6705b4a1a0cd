#include <cmath>
#include <utility>

#include "contractlab/algorithms/builtin_sellers.hpp"
#include "contractlab/algorithms/covering_policy.hpp"
#include "contractlab/algorithms/thompson/demand.hpp"
#include "contractlab/algorithms/thompson/learner.hpp"

namespace contractlab::detail {
namespace {

class Thompson final : public BatchAlgorithm {
 public:
  Outline outline(const Shop& shop) const override {
    thompson::require_demand_curve(shop);
    return {.seconds_per_step = 1e-8};
  }

  Effort effort(const Shop& shop) const override {
    const double digits = std::log10(static_cast<double>(shop.horizon()));
    return {18 * digits * digits, 2e-6 * shop.offers()};
  }

  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    return [&shop](RandomStream random) -> std::unique_ptr<BatchPolicy> {
      if (CoveringPolicy::suits(shop)) return std::make_unique<CoveringPolicy>(shop);
      return std::make_unique<thompson::Learner>(shop, thompson::demand_in(shop), random);
    };
  }
};

}  // namespace

void add_thompson(Algorithms& kinds) {
  kinds.add({"thompson",
             "learns the distribution from every buyer's choice",
             {},
             [](const Parameters& /*keys*/) { return std::make_shared<Thompson>(); }});
}

}  // namespace contractlab::detail
