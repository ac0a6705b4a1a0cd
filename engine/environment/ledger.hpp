#pragma once

// Adds up a trajectory's regret into its named parts. Regret grows linearly while one offer stands,
// so the ledger keeps what each buyer loses, and is told only when that changes.

#include <span>

#include "contractlab/algorithms/live_shop.hpp"
#include "contractlab/engine/environment/regret_sum.hpp"

namespace contractlab::detail {

// What one buyer is worth. With a limited stock, values have its shadow price taken off each sale.
struct Benchmark {
  double best;
  double best_within_reach;  // of the menus that the seller can offer
};

class Ledger {
 public:
  // Both must outlive this.
  Ledger(std::span<const Count> checkpoints, Record& record) : sum_(checkpoints, record) {}

  // These four hold for the buyers after the last add_until(). A new benchmark needs a new charge.
  void set_benchmark(Benchmark benchmark) { benchmark_ = benchmark; }
  void charge(Phase phase, double value) {
    const auto [best, within_reach] = benchmark_;
    const bool explores = phase == Phase::kExplore;
    each_[kExploration] = explores ? best - value : 0;
    each_[kDiscretisation] = explores ? 0 : best - within_reach;
    each_[kEstimation] = explores ? 0 : within_reach - value;
  }
  void charge_for_offers(double cost) { each_[kOfferCost] = cost; }
  void charge_for_sold_out() { each_ = {0, 0, 0, 0, benchmark_.best}; }

  void add_until(Count buyers) { sum_.add_until(buyers, each_); }

  // The bits of a charge() for exploration and an add_until(), but it leaves no charge.
  void add_trial(Count buyers, double value) {
    sum_.add_until(buyers, {benchmark_.best - value, each_[kOfferCost]});
  }

  // The bits of a charge() and an add_until() for each of these buyers, who are exploited, and lose
  // so much to the best within reach. No checkpoint may lie among them.
  template <typename LossOf>
  void add_each(Count buyers, LossOf loss_of) {
    Losses sum = sum_.sum();
    for (Count i = 0; i < buyers; ++i) {
      sum[kDiscretisation] += benchmark_.best - benchmark_.best_within_reach;
      sum[kEstimation] += loss_of(i);
    }
    sum_.move_to(sum_.buyers() + buyers, sum);
  }

  // For buyers whose features are known, and who each lose this much on average.
  void add_known_until(Count buyers, Phase phase, double loss) {
    const double beyond_reach = benchmark_.best - benchmark_.best_within_reach;
    sum_.add_until(buyers, phase == Phase::kExplore
                               ? Losses{loss, each_[kOfferCost], 0, 0}
                               : Losses{0, each_[kOfferCost], beyond_reach, loss - beyond_reach});
  }

  Count buyers() const { return sum_.buyers(); }
  Count next_checkpoint() const { return sum_.next_checkpoint(); }
  const Benchmark& benchmark() const { return benchmark_; }

  // Of this many buyers, if the last charge holds until then.
  RegretParts regret_of(Count buyers) const {
    RegretParts parts = {};
    std::ranges::copy(sum_.after(buyers, each_), parts.begin());
    return parts;
  }

 private:
  // What is left over is known only in the end.
  using Losses = std::array<double, kLeftOver>;
  RegretSum<kExploration, kLeftOver> sum_;
  Benchmark benchmark_ = {};
  Losses each_ = {};
};

}  // namespace contractlab::detail
