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

  // For contractlab's own sellers: serves, before next(), the batches that need no answer between.
  virtual void run_ahead(LiveShop& /*shop*/) {}
};

// Starts a policy with that trajectory's own random stream. Called from several threads at once.
using BatchPolicyFactory = std::function<std::unique_ptr<BatchPolicy>(RandomStream)>;

// An algorithm whose policies make batches. It runs on the step engine too.
class BatchAlgorithm : public Algorithm {
 public:
  // Does the work that all trajectories share. The shop outlives the factory and its policies.
  virtual BatchPolicyFactory prepare_batches(const Shop& shop) const = 0;

  Loop prepare_loop(const Shop& shop) const final;
  bool serves_batches() const final { return true; }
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

}  // namespace contractlab
