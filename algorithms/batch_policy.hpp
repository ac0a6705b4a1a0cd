#pragma once

// Sellers who name a menu for many buyers at once. A batch costs the same whatever its size, so
// they reach any horizon.

#include <concepts>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab {

struct Batch {
  Menu menu;
  Count buyers;  // at least 1; the horizon cuts the last batch short
  Phase phase = Phase::kExploit;
};

// What the buyers of one batch did.
struct Sales {
  Count buyers = 0;           // who came, whether or not they bought
  std::vector<Count> counts;  // who took each contract, in the menu's order
  double revenue = 0;         // the sum of count * Buyer::revenue(contract)
};

// One seller for one trajectory. The engine calls next(), then observe(), until the horizon.
class BatchPolicy {
 public:
  virtual ~BatchPolicy() = default;

  // `served` buyers have come so far.
  virtual Batch next(Count served) = 0;
  virtual void observe(const Sales& sales) = 0;
  // The contracts that it ends up believing best. If empty, its last menu is recorded instead.
  virtual std::vector<double> favourite() { return {}; }
  // Asked after the last buyer.
  virtual std::vector<NamedMeasure> own_measures() { return {}; }
};

// Starts a policy with that trajectory's own random stream. Called from several threads at once.
using BatchPolicyFactory = std::function<std::unique_ptr<BatchPolicy>(RandomStream)>;

// An algorithm whose policies make batches. It runs on the step engine too.
class BatchAlgorithm : public Algorithm {
 public:
  // A guess at one trajectory, for estimates of time. Far more batches than this draw a warning.
  struct Effort {
    double batches = 1000;
    double seconds_per_batch = 1e-6;
  };

  virtual Effort effort(const Shop& /*shop*/) const { return {}; }
  // Does the work that all trajectories share. The shop outlives the factory and its policies.
  virtual BatchPolicyFactory prepare_batches(const Shop& shop) const = 0;

  // The engine plays trajectories inside this call. Policies that belong to one thread, as
  // Python's do, have the work done there, and so change threads once for many batches.
  virtual void host(const std::function<void()>& trajectories) const { trajectories(); }

  // The same policies, meeting their buyers one by one.
  PolicyFactory prepare(const Shop& shop) const final;
  const BatchAlgorithm* in_batches() const final { return this; }
};

// The algorithm whose batch policies are made as MyPolicy(shop, random, arguments...).
template <std::derived_from<BatchPolicy> MyPolicy, typename... Arguments>
std::shared_ptr<const Algorithm> algorithm_of(Arguments... arguments) {
  struct Simple final : BatchAlgorithm {
    std::function<std::unique_ptr<BatchPolicy>(const Shop&, RandomStream)> start;

    BatchPolicyFactory prepare_batches(const Shop& shop) const override {
      return [&shop, start = start](RandomStream random) { return start(shop, random); };
    }
  };
  auto algorithm = std::make_shared<Simple>();
  algorithm->start = [... kept = std::move(arguments)](const Shop& shop, RandomStream random) {
    return std::make_unique<MyPolicy>(shop, random, kept...);
  };
  return algorithm;
}

namespace detail {

// The policy's next batch, checked, and cut at the horizon.
Batch next_batch(BatchPolicy& policy, const Shop& shop, Count served);

// Sets the revenue of these counts of these contracts.
void add_up_revenue(const Buyer& buyer, std::span<const double> contracts, Sales& sales);

}  // namespace detail
}  // namespace contractlab
