#pragma once

// The base of built-in sellers who post one price, and are written as a loop.

#include "contractlab/algorithms/builtin_sellers.hpp"
#include "contractlab/algorithms/policy.hpp"
#include "contractlab/models/error.hpp"

namespace contractlab::detail {

class OnePriceSeller : public Algorithm {
 public:
  Outline outline(const Shop& shop) const override {
    if (shop.offers() > 1) throw Refusal("kind", "posts one price, so it needs offers = 1");
    const Buyer& buyer = shop.buyer();
    if (buyer.boundary(0, 0.25) != 0.25 || buyer.boundary(0, 0.5) != 0.5 ||
        buyer.revenue(0.5) != 0.5 - shop.unit_cost()) {
      throw Refusal("kind", R"(needs the buyer { kind = "posted-price" })");
    }
    return {.seconds_per_step = 1e-7};
  }

  Loop prepare_loop(const Shop& /*shop*/) const override {
    return [this](LiveShop& shop, RandomStream random) { play(shop, random); };
  }

  bool serves_batches() const override { return true; }

 private:
  virtual void play(LiveShop& shop, RandomStream& random) const = 0;
};

}  // namespace contractlab::detail
