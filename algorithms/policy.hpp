#pragma once

// What a kind of seller implements. An Algorithm is one [[algorithm]] table of a study, and gives
// the engine a Loop for each market and horizon. A Policy, which waits to be asked for each buyer's
// menu, is adapted to one:
//
//   kinds.algorithms.add({"mine", "what it does", {}, [](const Parameters&) {
//     return algorithm_of<MyPolicy>();
//   }});

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/algorithms/live_shop.hpp"
#include "contractlab/algorithms/shop.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/random.hpp"
#include "contractlab/models/registry.hpp"

namespace contractlab {

namespace detail {

struct TheoryExponents {
  double stated;      // as the source gives it
  double theory;      // with any term of its bound that the source drops
  double log_factor;  // the power of ln T
};

// What is proven of a seller at one horizon. A theorem may rest on facts that the seller does not
// know, so it is stated for any market, and the report applies it to the true one.
struct Theory {
  std::optional<TheoryExponents> exponents = {};
  std::optional<TheoryExponents> exponents_at_round_peak = {};      // they replace the others there
  std::function<std::optional<double>(double optimum)> bound = {};  // on the mean regret
};

// Of a seller who explores in phases at fixed times, and counts the buyers in each cell of a grid.
struct ScheduledPhases {
  Count phases;              // completed by the horizon
  Count first_exploitation;  // its time, which may be past the horizon
  double learning_seconds;   // a guess at what a trajectory spends on them and on choosing menus
};

}  // namespace detail

// One seller for one trajectory. For t = 1, 2, ... the engine calls offer(), then observe().
class Policy {
 public:
  virtual ~Policy() = default;

  virtual Offer offer(Count t) = 0;
  virtual void observe(const Outcome& outcome) = 0;
  // The contracts that it ends up believing best. If empty, its last offer is recorded instead.
  virtual std::vector<double> favourite() { return {}; }
  // Asked after the last buyer.
  virtual std::vector<NamedMeasure> own_measures() { return {}; }
};

// Starts a policy with that trajectory's own random stream. Called from several threads at once.
using PolicyFactory = std::function<std::unique_ptr<Policy>(RandomStream)>;

// One [[algorithm]] table of a study.
class Algorithm {
 public:
  struct Outline {
    int grid = 0;                    // n, if it offers only multiples of 1/n
    double seconds_per_step = 2e-8;  // a guess for estimates of time; 0 if its first offer is final
    std::vector<double> prices = {};  // without a grid, if it offers only one of these at a time
    bool is_clairvoyant = false;      // the engine plays the best menus in its place
  };

  virtual ~Algorithm() = default;

  // Asked for every market and horizon before any work, so it is quick. It may throw a Refusal.
  virtual Outline outline(const Shop& /*shop*/) const { return {}; }
  // Override one of these two. It does the work that all trajectories share, and the shop outlives
  // what it returns.
  virtual PolicyFactory prepare(const Shop& shop) const;
  virtual Loop prepare_loop(const Shop& shop) const;

  // Whether the buyers of one call may be drawn at once. Otherwise they come one by one.
  virtual bool serves_batches() const { return false; }

  // A guess at one trajectory in batches, for estimates of time. Far more batches draw a warning.
  struct Effort {
    double batches = 1000;
    double seconds_per_batch = 1e-6;
  };
  virtual Effort effort(const Shop& /*shop*/) const { return {}; }

  // The engine plays trajectories inside this call. Policies that belong to one thread, as
  // Python's do, have the work done there, and so change threads once for many batches.
  virtual void host(const std::function<void()>& trajectories) const { trajectories(); }

  // The rest is what contractlab's own engines and reports ask. Your algorithm need not answer.

  virtual std::optional<detail::ScheduledPhases> scheduled_phases(const Shop& /*shop*/) const {
    return {};
  }
  // What else would speed it up, for a list of remedies: ", compile it", or nothing.
  virtual const char* advice_on_pace() const { return ""; }

  // For the result file.
  virtual std::string source_code() const { return ""; }

  virtual std::optional<detail::TheoryExponents> proven_exponents(const Shop& /*shop*/) const {
    return {};
  }
  // On the mean regret at the shop's horizon.
  virtual std::optional<double> proven_bound(const Shop& /*shop*/) const { return {}; }
  // Those two, unless its theorems need more than the shop knows.
  virtual detail::Theory proven_theory(const Shop& shop) const {
    return {proven_exponents(shop), {}, [this, shop](double) { return proven_bound(shop); }};
  }
};

using Algorithms = Registry<Algorithm>;

// The algorithm whose policies are made as MyPolicy(shop, random, arguments...).
template <typename MyPolicy, typename... Arguments>
std::shared_ptr<const Algorithm> algorithm_of(Arguments... arguments) {
  struct Simple final : Algorithm {
    std::function<std::unique_ptr<Policy>(const Shop&, RandomStream)> start;

    PolicyFactory prepare(const Shop& shop) const override {
      return [&shop, start = start](RandomStream random) { return start(shop, random); };
    }
  };
  auto algorithm = std::make_shared<Simple>();
  algorithm->start = [... kept = std::move(arguments)](const Shop& shop, RandomStream random) {
    return std::make_unique<MyPolicy>(shop, random, kept...);
  };
  return algorithm;
}

// The algorithm that plays this loop.
std::shared_ptr<const Algorithm> algorithm_of(Loop loop);

namespace detail {

// Hands in what a Policy or a BatchPolicy has to say after its last buyer.
template <typename AnyPolicy>
void hand_in(AnyPolicy& policy, LiveShop& shop) {
  if (shop.is_stopped()) return;
  shop.favour(policy.favourite());
  shop.add_measures(policy.own_measures());
}

// A Policy as a loop. With a final class, its steps are inlined.
template <typename AnyPolicy>
void play_steps(AnyPolicy& policy, LiveShop& shop) {
  while (shop.is_open()) {
    const Offer offer = policy.offer(shop.served() + 1);
    shop.put_on_offer(offer);
    if (offer.is_final) {
      shop.let_come(kLongestHorizon);
    } else {
      shop.let_come(1);
      policy.observe(shop.latest());
    }
  }
  hand_in(policy, shop);
}

}  // namespace detail
}  // namespace contractlab
