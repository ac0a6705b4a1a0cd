#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/environment/menu_values.hpp"
#include "contractlab/engine/environment/regret_sum.hpp"

namespace contractlab::detail {

// What the trajectories of one task are measured against. Policies point into it, so it stays put.
struct Truth {
  explicit Truth(TaskSetup given);
  Truth(const Truth&) = delete;

  // The seller's per-buyer policies. Only an InformedAlgorithm is told more than the shop.
  PolicyFactory prepare_policies() const;

  TaskSetup setup;
  std::vector<Count> checkpoints;
  int grid;
  double optimum;
  double best_on_grid;  // the optimum itself for a seller with no grid
};

// Says that a seller has offered more contracts than its market allows, unless it is meant to.
void warn_of_too_many_offers(const TaskSetup& setup);

// The world of one trajectory after another, on one thread. It takes the seller's offers, draws the
// buyers' answers, and keeps the record. An engine only decides how many buyers come at once.
class Environment {
 public:
  explicit Environment(std::shared_ptr<const Truth> truth);
  Environment(const Environment&) = delete;

  const Shop& shop() const { return truth_->setup.shop; }

  // Starts a trajectory, and returns its policy's random stream.
  RandomStream begin(Count trajectory);
  // These types replace the random buyers of choice_of(). They must outlive the trajectory.
  void give_types(std::span<const double> types) { given_types_ = types; }

  // This offer stands for the buyers after the first `served`.
  void put_on_offer(const Offer& offer, Count served);
  std::span<const double> offered() const { return menu_.contracts; }

  // The position in the menu of the contract that buyer t takes. She is the same for every seller.
  std::optional<std::size_t> choice_of(Count t);
  double revenue_from(Count t);
  // How many of `sales.buyers` fresh buyers take each contract, and what that earns.
  void draw_sales(Sales& sales);

  // Of the first `served` buyers, the last of whom met the standing offer.
  RegretParts regret(Count served) const { return regret_.after(served, regret_per_buyer_); }

  // Lets the offer stand until the horizon. Without a favourite, it is the favourite too.
  Record& finish(std::vector<double> favourite, std::span<const NamedMeasure> own_measures);

 private:
  RegretParts regret_per_buyer(const Offer& offer) const;
  std::optional<std::size_t> choice_of_type(double type) const;

  std::shared_ptr<const Truth> truth_;
  const Market& market_;
  MenuValues values_;
  Record record_;
  WholeRegretSum regret_;

  RandomStream buyers_{{}};
  RandomStream bandwidth_{{}};
  RandomStream batches_{{}};
  std::span<const double> given_types_;

  MenuValue menu_;
  RegretParts regret_per_buyer_ = {};
  std::size_t most_offers_ = 0;
  Count menus_ = 0;  // that have stood in turn
  bool has_shown_sales_ = false;
  bool acted_on_sales_ = false;
};

}  // namespace contractlab::detail
