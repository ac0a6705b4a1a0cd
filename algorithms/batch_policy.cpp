#include "contractlab/algorithms/batch_policy.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>

#include <fmt/format.h>

#include "contractlab/algorithms/chance_flags.hpp"

namespace contractlab {
namespace {

class BuyerByBuyer final : public Policy {
 public:
  BuyerByBuyer(const Shop& shop, std::unique_ptr<BatchPolicy> policy)
      : shop_(shop), policy_(std::move(policy)) {}

  Offer offer(Count t) override {
    if (!batch_ || sales_.buyers == batch_->buyers) {
      batch_ = detail::next_batch(*policy_, shop_, t - 1);
      sales_.buyers = 0;
      ++batches_;
      sales_.counts.assign(batch_->menu.contracts().size(), 0);
    }
    return {batch_->menu, batch_->phase};
  }

  void observe(const Outcome& outcome) override {
    if (const auto position = outcome.accepted()) ++sales_.counts[*position];
    if (++sales_.buyers < batch_->buyers) return;
    detail::add_up_revenue(shop_.buyer(), batch_->menu.contracts(), sales_);
    policy_->observe(sales_);
  }

  std::vector<double> favourite() override { return policy_->favourite(); }
  std::vector<NamedMeasure> own_measures() override {
    std::vector<NamedMeasure> measures = policy_->own_measures();
    // This wrapper looks at every buyer, but the policy sees them only after a batch.
    if (batches_ == 1) measures.push_back({std::string(detail::kActedOnSales), 0});
    return measures;
  }

 private:
  const Shop& shop_;
  std::unique_ptr<BatchPolicy> policy_;
  std::optional<Batch> batch_;
  Sales sales_;
  Count batches_ = 0;
};

}  // namespace

PolicyFactory BatchAlgorithm::prepare(const Shop& shop) const {
  return [&shop, start = prepare_batches(shop)](RandomStream random) {
    return std::make_unique<BuyerByBuyer>(shop, start(random));
  };
}

namespace detail {

Batch next_batch(BatchPolicy& policy, const Shop& shop, Count served) {
  Batch batch = policy.next(served);
  if (batch.buyers < 1) {
    throw std::invalid_argument(
        fmt::format("a batch needs at least 1 buyer, but the one after {} buyers has {}", served,
                    batch.buyers));
  }
  MenuData::check(batch.menu, shop, served);
  batch.buyers = std::min(batch.buyers, shop.horizon() - served);
  return batch;
}

void add_up_revenue(const Buyer& buyer, std::span<const double> contracts, Sales& sales) {
  sales.revenue = 0;
  for (std::size_t i = 0; i < contracts.size(); ++i) {
    sales.revenue += static_cast<double>(sales.counts[i]) * buyer.revenue(contracts[i]);
  }
}

}  // namespace detail
}  // namespace contractlab
