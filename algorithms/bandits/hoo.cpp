// Hierarchical optimistic optimisation over the continuum of bundles.

#include <cmath>
#include <optional>

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/bandits/hoo_tree.hpp"

namespace contractlab::detail {
namespace {

// Maps the cube evenly onto the increasing bundles. Sorting would instead leave m! copies of the
// optimum for the tree to share its visits among.
std::vector<double> bundle_at(std::span<const double> point) {
  std::vector<double> contracts(point.size());
  double ceiling = 1;
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    const std::size_t rank = point.size() - axis;
    contracts[rank - 1] = ceiling *= std::pow(point[axis], 1 / static_cast<double>(rank));
  }
  return contracts;
}

class HooPolicy final : public Policy {
 public:
  HooPolicy(const Shop& shop, const HooTree::Settings& settings)
      : shop_(shop), range_(shop.buyer().revenue_range()), tree_(settings) {}

  Offer offer(Count /*t*/) override {
    return {menu_.emplace(shop_.menu(bundle_at(tree_.choose())))};
  }
  void observe(const Outcome& outcome) override { tree_.reward(unit_reward(outcome, range_)); }
  std::vector<double> favourite() override { return bundle_at(tree_.most_visited()); }

 private:
  const Shop& shop_;
  Interval range_;
  HooTree tree_;
  std::optional<Menu> menu_;
};

class Hoo final : public Algorithm {
 public:
  explicit Hoo(const Parameters& keys)
      : nu_(keys.number("nu", Range::above(0, 1000), 0.1)), confidence_(read_confidence(keys)) {
    if (keys.has("rho")) rho_ = keys.number("rho", Range::above(0, 0.9999));
  }

  Outline outline(const Shop& shop) const override {
    return {.seconds_per_step = 3e-7 * (1 + shop.offers())};
  }

  PolicyFactory prepare(const Shop& shop) const override {
    // A cell's diameter halves once every m levels.
    const double rho = rho_.value_or(std::exp2(-shop.buyer().holder().exponent / shop.offers()));
    const HooTree::Settings settings = {shop.offers(), shop.horizon(), nu_, rho, confidence_};
    return [&shop, settings](RandomStream /*unused*/) {
      return std::make_unique<HooPolicy>(shop, settings);
    };
  }

 private:
  double nu_;
  double confidence_;
  std::optional<double> rho_;
};

}  // namespace

void add_hoo(Algorithms& kinds) {
  kinds.add(kind_of_seller<Hoo>("hoo", "hierarchical optimistic optimisation, for a known horizon",
                                {"nu", "rho", "confidence"}));
}

}  // namespace contractlab::detail
