#include "contractlab/algorithms/narrowing/narrowing_policy.hpp"

#include <string>
#include <utility>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/algorithms/narrowing/narrowed_demand.hpp"

namespace contractlab::detail::narrowing {
namespace {

// The learner's trials grow with its time. It counts only one in so many of the earlier buyers, so
// that it has some hundreds of trials left in which to find a corner.
constexpr Count kBuyersPerTick = 200;

}  // namespace

NarrowingPolicy::NarrowingPolicy(const Shop& shop, std::shared_ptr<const Tuning> tuning,
                                 RandomStream random)
    : shop_(shop), tuning_(std::move(tuning)), random_(random), phases_(shop, *tuning_) {}

Batch NarrowingPolicy::next(Count served) {
  if (!learner_) {
    if (auto batch = phases_.next()) return *std::move(batch);
    const Survivors* limit = tuning_->confines_learner() ? &phases_.survivors() : nullptr;
    learner_.emplace(
        shop_,
        narrowed_demand(shop_, phases_.readings(), phases_.survivors().paths.best_menu(), limit),
        random_);
    clock_start_ = served - served / kBuyersPerTick;
  }
  return learner_->next(served - clock_start_);
}

void NarrowingPolicy::observe(const Sales& sales) {
  if (learner_) {
    learner_->observe(sales);
  } else {
    phases_.observe(sales);
  }
}

std::vector<double> NarrowingPolicy::favourite() {
  return learner_ ? learner_->favourite() : phases_.survivors().paths.best_menu();
}

// Even its exploration depends on sales, from the second phase on.
std::vector<NamedMeasure> NarrowingPolicy::own_measures() {
  if (phases_.phase() == 0) return {};
  return {{std::string(kActedOnSales), 1}};
}

}  // namespace contractlab::detail::narrowing
