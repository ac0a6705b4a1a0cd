// The seller who keeps today's price or menu.

#include <algorithm>

#include <fmt/format.h>

#include "contractlab/algorithms/one_price.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

class FixedMenu final : public Algorithm {
 public:
  explicit FixedMenu(const Parameters& keys) {
    const bool is_one_price =
        keys.has("menu") && keys.setting("menu").type == Setting::Type::kNumber;
    amounts_ = is_one_price ? std::vector{keys.number("menu", Range::above(0))}
                            : keys.numbers("menu", Range::above(0));
  }

  Outline outline(const Shop& shop) const override {
    if (std::ranges::max(amounts_) > shop.max_price().value_or(1)) {
      throw Refusal(
          "menu",
          fmt::format("has {}, above the highest price of {}, which the market's max_price sets",
                      std::ranges::max(amounts_), shop.max_price().value_or(1)));
    }
    if (std::ssize(amounts_) > shop.offers()) {
      throw Refusal("menu", fmt::format("has {} contracts, but the market has offers = {}",
                                        amounts_.size(), shop.offers()));
    }
    return {.seconds_per_step = 0};
  }

  Loop prepare_loop(const Shop& shop) const override {
    std::vector<double> contracts = amounts_;
    for (double& contract : contracts) contract /= shop.max_price().value_or(1);
    return [contracts](LiveShop& live, RandomStream /*unused*/) {
      live.put_on_offer({live.menu(contracts)});
      live.let_come(live.horizon());
    };
  }

  bool serves_batches() const override { return true; }
  Effort effort(const Shop& /*shop*/) const override { return {1, 1e-6}; }

 private:
  std::vector<double> amounts_;
};

}  // namespace

void add_fixed(Algorithms& kinds) {
  kinds.add(kind_of_seller<FixedMenu>("fixed", "keeps one price or menu", {"menu"}));
}

}  // namespace contractlab::detail
