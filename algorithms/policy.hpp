#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/algorithms/shop.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/random.hpp"
#include "contractlab/models/registry.hpp"

namespace contractlab {

class BatchAlgorithm;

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
  double learning_seconds;   // a guess at what a trajectory spends on choosing menus
};

}  // namespace detail

enum class Phase : std::uint8_t { kExplore, kExploit };

struct Offer {
  const Menu& menu;  // must outlive the call that returns it
  Phase phase = Phase::kExploit;
  // The offer cost is that of the market's m contracts, or of more if the menu has more. This asks
  // to pay for the menu's own size even where that is smaller.
  bool pays_by_size = false;
  // The policy will offer this until the horizon, and needs no more calls.
  bool is_final = false;
};

// What one buyer did. She is drawn when first asked about, so a step that looks away is cheap.
class Outcome {
 public:
  // The position in the menu of the contract that she accepted.
  virtual std::optional<std::size_t> accepted() const = 0;
  virtual double revenue() const = 0;

 protected:
  ~Outcome() = default;
};

// A number about one trajectory. Reports give its mean and interval at each horizon.
struct NamedMeasure {
  std::string name;  // a letter, then up to 63 letters, digits or underscores
  double value;      // finite, or NaN where this trajectory has none
};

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
  };

  virtual ~Algorithm() = default;

  // Asked for every market and horizon before any work, so it is quick. It may throw a Refusal.
  virtual Outline outline(const Shop& /*shop*/) const { return {}; }
  // Does the work that all trajectories share. The shop outlives the factory and its policies.
  virtual PolicyFactory prepare(const Shop& shop) const = 0;

  // The rest is what contractlab's own engines and reports ask. Your algorithm need not answer.

  virtual std::optional<detail::ScheduledPhases> scheduled_phases(const Shop& /*shop*/) const {
    return {};
  }
  // If it serves its buyers in batches, the way to play it so.
  virtual const BatchAlgorithm* in_batches() const { return nullptr; }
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

}  // namespace contractlab
