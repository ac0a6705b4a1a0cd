#include <array>

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/baselines/arm_player.hpp"
#include "contractlab/algorithms/builtin_sellers.hpp"

namespace contractlab::detail {

namespace baselines {
namespace {

struct Kind {
  const char* name;
  const char* summary;
  ArmLoop* play;
  bool has_index;
  double seconds_per_buyer;  // a guess, with ten prices
};

constexpr std::array<Kind, 4> kKinds = {{
    {"ucb", "UCB1 over prices or bundles; `batch` and `confidence` depart from its paper", play_ucb,
     true, 2e-8},
    {"beta-thompson",
     "Thompson sampling with a Beta posterior for each arm; `batch` departs from its paper",
     play_beta_thompson, false, 1e-7},
    {"kl-ucb", "KL-UCB over prices or bundles; `batch` departs from its paper", play_kl_ucb, true,
     8e-8},
    {"exp3", "Exp3 over prices or bundles; `batch` departs from its paper", play_exp3, false, 6e-8},
}};

class Baseline final : public Algorithm {
 public:
  Baseline(const Kind& kind, const Parameters& keys)
      : kind_(kind),
        is_ucb_(kind.play == play_ucb),
        grid_(kind.name, keys, is_ucb_ ? kMostArms : kMostDefaultArms) {
    // A default is written into the table, which names stored work, and that of `ucb` has no batch.
    if (!is_ucb_ || keys.has("batch")) batch_ = read_batch(keys);
    if (is_ucb_) confidence_ = read_confidence(keys);
  }

  Outline outline(const Shop& shop) const override {
    return grid_.outline(shop, kind_.seconds_per_buyer * (shop.offers() > 1 ? 4 : 1));
  }

  bool serves_batches() const override { return !batch_.is_single(); }

  Effort effort(const Shop& shop) const override {
    const auto horizon = static_cast<double>(shop.horizon());
    if (batch_.growth == 0) return {horizon / static_cast<double>(batch_.fixed), 3e-7};
    const double arms = grid_.count(shop);
    return {arms * (1 + std::log1p(batch_.growth * horizon) / std::log1p(batch_.growth)),
            kind_.has_index ? 3e-7 : 1e-6};
  }

  Loop prepare_loop(const Shop& shop) const override {
    auto plan = std::make_shared<ArmPlan>(
        ArmPlan{grid_.arms(shop), batch_, confidence_, is_ucb_, kind_.has_index});
    const Buyer& buyer = shop.buyer();
    for (std::size_t i = 0; i < plan->menus.size(); ++i) {
      std::vector<double> revenues = plan->menus.contracts(i);
      for (double& contract : revenues) contract = buyer.revenue(contract);
      revenues.push_back(0);
      const auto [low, high] = std::ranges::minmax(revenues);
      const Arm& arm =
          plan->arms.emplace_back(Arm{is_ucb_ ? buyer.revenue_range() : Interval{low, high}});
      for (double& revenue : revenues) revenue = arm.share_at(revenue);
      plan->successes.push_back(std::move(revenues));
    }
    if (batch_.is_single() && shop.offers() == 1 && std::isinf(buyer.reach())) {
      const auto is_sure = [&](double x) {
        return buyer.realised_revenue(x, 1e-9) == buyer.realised_revenue(x, 1 - 1e-9);
      };
      if (std::ranges::all_of(grid_.prices(shop), is_sure)) plan->prices = grid_.prices(shop);
    }
    return [plan, play = kind_.play](LiveShop& live, RandomStream random) {
      play(*plan, live, random);
    };
  }

 private:
  const Kind& kind_;
  bool is_ucb_;
  ArmGrid grid_;
  BatchSize batch_;
  double confidence_ = 1;
};

}  // namespace
}  // namespace baselines

void add_baselines(Algorithms& kinds) {
  for (const baselines::Kind& kind : baselines::kKinds) {
    std::vector<std::string> keys = {"prices", "grid", "batch"};
    if (kind.play == baselines::play_ucb) keys.emplace_back("confidence");
    kinds.add({kind.name, kind.summary, keys, [&kind](const Parameters& table) {
                 return std::make_shared<baselines::Baseline>(kind, table);
               }});
  }
}

}  // namespace contractlab::detail
