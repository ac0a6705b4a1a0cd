#include "contractlab/algorithms/policy.hpp"

#include <stdexcept>

#include "contractlab/algorithms/batch_policy.hpp"

namespace contractlab {
namespace {

class OwnLoop final : public Algorithm {
 public:
  explicit OwnLoop(Loop loop) : loop_(std::move(loop)) {}

  Loop prepare_loop(const Shop& /*shop*/) const override { return loop_; }
  bool serves_batches() const override { return true; }

 private:
  Loop loop_;
};

void play_batches(BatchPolicy& policy, LiveShop& shop) {
  while (shop.is_open()) {
    policy.run_ahead(shop);
    const Batch batch = policy.next(shop.served());
    const Count buyers = std::min(batch.buyers, shop.horizon() - shop.served());
    const Sales& sales = shop.serve(batch.menu, buyers, batch.phase);
    // A policy knows of no end but the horizon, so it is not shown a batch that another cut short.
    if (sales.buyers == buyers) policy.observe(sales);
  }
  detail::hand_in(policy, shop);
}

}  // namespace

PolicyFactory Algorithm::prepare(const Shop& /*shop*/) const {
  throw std::logic_error("an Algorithm must override prepare() or prepare_loop()");
}

Loop Algorithm::prepare_loop(const Shop& shop) const {
  return [start = prepare(shop)](LiveShop& live, RandomStream random) {
    detail::play_steps(*start(random), live);
  };
}

Loop BatchAlgorithm::prepare_loop(const Shop& shop) const {
  return [start = prepare_batches(shop)](LiveShop& live, RandomStream random) {
    play_batches(*start(random), live);
  };
}

std::shared_ptr<const Algorithm> algorithm_of(Loop loop) {
  return std::make_shared<OwnLoop>(std::move(loop));
}

}  // namespace contractlab
