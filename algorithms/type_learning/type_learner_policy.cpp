#include <algorithm>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/algorithms/profile.hpp"
#include "contractlab/algorithms/type_learning/type_learner.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kMostMenusKept = 256;

struct PolicyTables {
  LearningPlan plan;
  Estimator estimator;
  std::vector<Menu> window_menus;
};

class TypeLearnerPolicy {
 public:
  TypeLearnerPolicy(LiveShop& shop, const std::shared_ptr<const PolicyTables>& shared)
      : shop_(shop),
        shared_(*shared),
        oracle_({shared, &shared->estimator}),
        counts_(shared->estimator.size) {}

  void play();

 private:
  bool explore();
  const Menu& best_menu();

  LiveShop& shop_;
  const PolicyTables& shared_;
  Oracle oracle_;
  std::vector<Count> counts_;  // over the completed phases
  std::vector<int> counted_in_phase_;
  std::map<Bundle, Menu> menus_;
};

// Exploitation teaches it nothing, so the buyers up to the next phase come together.
void TypeLearnerPolicy::play() {
  for (Count phases = 1; explore(); ++phases) {
    const Count until = shared_.plan.schedule.due(phases) - 1;
    if (shop_.is_open() && shop_.served() < until) shop_.put_on_offer({best_menu()});
    while (shop_.is_open() && shop_.served() < until) {
      shop_.let_come(std::min(until - shop_.served(), LiveShop::kMostOneByOne));
    }
  }
  const auto contracts = best_menu().contracts();
  shop_.favour({contracts.begin(), contracts.end()});
  shop_.keep_histogram(counts_);
}

// False if the shop closes before the phase is complete.
bool TypeLearnerPolicy::explore() {
  const LearningPlan& plan = shared_.plan;
  counted_in_phase_.clear();
  for (std::size_t step = 0; step < plan.windows.size(); ++step) {
    if (!shop_.is_open()) return false;
    shop_.put_on_offer({shared_.window_menus[step], Phase::kExplore, !plan.settings.fixed_offers});
    shop_.let_come(1);
    const Window& window = plan.windows[step];
    if (const auto position = shop_.latest().accepted()) {
      const int index = window.first + static_cast<int>(*position);
      if (index >= window.first_counted && index <= window.last_counted) {
        counted_in_phase_.push_back(index);
      }
    }
  }
  for (const int index : counted_in_phase_) ++counts_[index - 1];
  return true;
}

const Menu& TypeLearnerPolicy::best_menu() {
  const Bundle& bundle =
      timed_oracle(shop_.profile(), [&]() -> const Bundle& { return oracle_.best(counts_); });
  auto known = menus_.find(bundle);
  if (known == menus_.end()) {
    if (menus_.size() == kMostMenusKept) menus_.clear();
    known = menus_.emplace(bundle, shop_.menu(grid_contracts(bundle, shared_.plan.grid))).first;
  }
  return known->second;
}

}  // namespace

Loop TypeLearner::prepare_loop(const Shop& shop) const {
  const LearningPlan plan = this->plan(shop);
  auto shared = std::make_shared<PolicyTables>(PolicyTables{
      plan, Estimator(shop.buyer(), plan.grid, shop.offers(), plan.settings.estimator), {}});
  for (const Window& window : plan.windows) {
    shared->window_menus.push_back(
        shop.menu(grid_contracts(consecutive_bundle(window.first, window.size), plan.grid)));
  }
  return
      [shared](LiveShop& live, RandomStream /*unused*/) { TypeLearnerPolicy(live, shared).play(); };
}

}  // namespace contractlab::detail
