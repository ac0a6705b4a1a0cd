#include "contractlab/algorithms/type_learning/type_learner_policy.hpp"

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/algorithms/profile.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kMostMenusKept = 256;

struct PolicyTables {
  LearningPlan plan;
  Estimator estimator;
  std::vector<Menu> window_menus;
};

class TypeLearnerPolicy final : public Policy {
 public:
  TypeLearnerPolicy(const LiveShop& shop, std::shared_ptr<const PolicyTables> shared);

  Offer offer(Count t) override {
    exploring_ = t >= next_phase_due_;
    if (exploring_) return window_offer();
    return {best_ != nullptr ? *best_ : best_menu()};
  }
  void observe(const Outcome& outcome) override {
    if (exploring_) learn_from(outcome);
  }
  std::vector<double> favourite() override;

  // Over the completed phases.
  std::span<const Count> histogram() const { return counts_; }

 private:
  Offer window_offer() const;
  void learn_from(const Outcome& outcome);
  const Menu& best_menu();

  const LiveShop& shop_;
  std::shared_ptr<const PolicyTables> shared_;
  Oracle oracle_;
  std::vector<Count> counts_;
  std::vector<int> counted_in_phase_;
  Count phases_ = 0;
  Count next_phase_due_ = 1;
  std::size_t window_ = 0;
  bool exploring_ = false;
  std::map<Bundle, Menu> menus_;
  const Menu* best_ = nullptr;  // null once there is new data
};

TypeLearnerPolicy::TypeLearnerPolicy(const LiveShop& shop,
                                     std::shared_ptr<const PolicyTables> shared)
    : shop_(shop),
      shared_(std::move(shared)),
      oracle_({shared_, &shared_->estimator}),
      counts_(shared_->estimator.size) {}

Offer TypeLearnerPolicy::window_offer() const {
  return {shared_->window_menus[window_], Phase::kExplore, !shared_->plan.settings.fixed_offers};
}

void TypeLearnerPolicy::learn_from(const Outcome& outcome) {
  const LearningPlan& plan = shared_->plan;
  const Window& window = plan.windows[window_];
  if (const auto position = outcome.accepted()) {
    const int index = window.first + static_cast<int>(*position);
    if (index >= window.first_counted && index <= window.last_counted) {
      counted_in_phase_.push_back(index);
    }
  }
  if (++window_ < plan.windows.size()) return;
  for (const int index : counted_in_phase_) ++counts_[index - 1];
  counted_in_phase_.clear();
  window_ = 0;
  next_phase_due_ = plan.schedule.due(++phases_);
  best_ = nullptr;
}

std::vector<double> TypeLearnerPolicy::favourite() {
  const auto contracts = best_menu().contracts();
  return {contracts.begin(), contracts.end()};
}

const Menu& TypeLearnerPolicy::best_menu() {
  const Bundle& bundle =
      timed_oracle(shop_.profile(), [&]() -> const Bundle& { return oracle_.best(counts_); });
  auto known = menus_.find(bundle);
  if (known == menus_.end()) {
    if (menus_.size() == kMostMenusKept) menus_.clear();
    known = menus_.emplace(bundle, shop_.menu(grid_contracts(bundle, shared_->plan.grid))).first;
  }
  best_ = &known->second;
  return *best_;
}

}  // namespace

Loop prepare_type_learner(const Shop& shop, const LearningPlan& plan) {
  auto shared = std::make_shared<PolicyTables>(PolicyTables{
      plan, Estimator(shop.buyer(), plan.grid, shop.offers(), plan.settings.estimator), {}});
  for (const Window& window : plan.windows) {
    shared->window_menus.push_back(
        shop.menu(grid_contracts(consecutive_bundle(window.first, window.size), plan.grid)));
  }
  return [shared](LiveShop& live, RandomStream /*unused*/) {
    TypeLearnerPolicy policy(live, shared);
    play_steps(policy, live);
    live.keep_histogram(policy.histogram());
  };
}

}  // namespace contractlab::detail
