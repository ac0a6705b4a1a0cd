#include "contractlab/algorithms/clairvoyant/clairvoyant.hpp"

#include <stdexcept>
#include <utility>

namespace contractlab::detail {
namespace {

class BestMenuPolicy final : public Policy {
 public:
  explicit BestMenuPolicy(const std::map<Count, Menu>& menus) : menus_(menus) {}

  Offer offer(Count t) override {
    return {.menu = menus_.lower_bound(t)->second, .is_final = true};
  }
  void observe(const Outcome& /*outcome*/) override {}

 private:
  const std::map<Count, Menu>& menus_;
};

class Clairvoyant final : public InformedAlgorithm {
 public:
  Outline outline(const Shop& /*shop*/) const override { return {.seconds_per_step = 0}; }
  PolicyFactory prepare_informed(std::map<Count, Menu> best_menus) const override {
    return [best = std::move(best_menus)](RandomStream /*unused*/) {
      return std::make_unique<BestMenuPolicy>(best);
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
