#include "contractlab/algorithms/clairvoyant/clairvoyant.hpp"

#include <stdexcept>
#include <utility>

namespace contractlab::detail {
namespace {

class FixedPolicy final : public Policy {
 public:
  explicit FixedPolicy(Menu menu) : menu_(std::move(menu)) {}

  Offer offer(Count /*t*/) override { return {.menu = menu_, .is_final = true}; }
  void observe(const Outcome& /*outcome*/) override {}

 private:
  Menu menu_;
};

class Clairvoyant final : public InformedAlgorithm {
 public:
  Outline outline(const Shop& /*shop*/) const override { return {.seconds_per_step = 0}; }
  PolicyFactory prepare_informed(const Shop& shop,
                                 const std::vector<double>& best_menu) const override {
    return [best = shop.menu(best_menu)](RandomStream /*unused*/) {
      return std::make_unique<FixedPolicy>(best);
    };
  }
};

}  // namespace

PolicyFactory InformedAlgorithm::prepare(const Shop& /*shop*/) const {
  throw std::logic_error("the clairvoyant needs the best menu, which only an engine can tell it");
}

void add_clairvoyant(Algorithms& kinds) {
  kinds.add({"clairvoyant",
             "knows the distribution and offers the best menu",
             {},
             [](const Parameters& /*keys*/) { return std::make_shared<Clairvoyant>(); }});
}

}  // namespace contractlab::detail
