#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "contractlab/algorithms/bandits/trial_policy.hpp"
#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/environment/menu_values.hpp"
#include "contractlab/engine/environment/regret_sum.hpp"
#include "contractlab/engine/environment/sales_sampler.hpp"

namespace contractlab::detail {

// What the trajectories of one task are measured against. Policies point into it, so it stays put.
struct Truth {
  explicit Truth(TaskSetup given);
  Truth(const Truth&) = delete;

  // The seller's per-buyer policies. Only an InformedAlgorithm is told more than the shop.
  PolicyFactory prepare_policies() const;

  TaskSetup setup;
  std::vector<Count> checkpoints;
  Algorithm::Outline outline;
  std::vector<Period> periods;
  std::vector<double> best_on_grid;  // by period; the optimum itself for a seller with no grid
  double best_in_all;                // what a clairvoyant earns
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

  Count horizon() const { return truth_->setup.buyers; }
  // The last buyer for whom an offer that is final at this time stands. An InformedAlgorithm is
  // asked again after a change.
  Count end_of_final_offer(Count t) const;

  // Starts a trajectory, and returns its policy's random stream.
  RandomStream begin(TrajectoryId trajectory, OfferLog* log = nullptr);
  // These types replace the random buyers of choice_of(). They must outlive the trajectory.
  void give_types(std::span<const double> types);

  // This offer stands for the buyers after the first `served`.
  void put_on_offer(const Offer& offer, Count served);
  // The same for contracts that a Menu would have: in (0, 1], increasing and distinct.
  void put_on_offer(std::span<const double> contracts, Phase phase, Count served,
                    bool pays_by_size = false);
  std::span<const double> offered() const { return menu_.contracts; }
  Phase phase() const { return phase_; }

  // The position in the menu of the contract that buyer t takes. She is the same for every seller.
  std::optional<std::size_t> choice_of(Count t);
  double revenue_from(Count t);
  // How many of the next `sales.buyers` take each contract, and what that earns. An offer has just
  // been put for them.
  void draw_sales(Sales& sales);
  // Exploits one price, and draws how many of the next buyers pay it. It has the bits of
  // put_on_offer() and draw_sales(), in a fraction of their time.
  Count post(double price, Count buyers, Count served);
  // Offers the first of these trials, which follow one of the same plan, and says how many. The
  // next then needs put_on_offer(). These two have the bits of that and draw_sales() for each.
  std::size_t put_on_trial(const Trials& trials, Count served);
  // What each of them earns.
  std::span<const double> draw_trial_revenues();

  // Of the first `served` buyers, the last of whom met the standing offer.
  RegretParts regret(Count served) {
    reach(served);
    return regret_.after(served, regret_per_buyer_);
  }

  // Lets the offer stand until the horizon. Without a favourite, it is the favourite too.
  Record& finish(std::vector<double> favourite, std::span<const NamedMeasure> own_measures);

 private:
  struct PostedPrice {
    MenuValue::Item item;
    double value;
    Coin sale;
  };

  struct OnTrial {
    Count buyers_each = 0;
    std::vector<std::size_t> ends;  // by trial, in the next two
    std::vector<Coin> coins;
    std::vector<double> prices;    // the revenue from one sale
    std::vector<double> revenues;  // by trial
  };

  const Market& market() const { return *truth_->periods[period_].market; }
  // Moves on to the period of buyer t. The standing offer stood until then.
  void reach(Count t) {
    while (t > period_end_) [[unlikely]] {
        enter_next_period();
      }
  }
  void enter_next_period();
  void set_period(std::size_t period);
  void end_offer(Count served);
  void set_regret_per_buyer();
  void add_sales(Count buyers, Sales& sales);
  Count post_across_change(double price, Count buyers, Count served);
  void change_price(double price, Count served);
  std::optional<std::size_t> choice_of_type(double type) const;

  std::shared_ptr<const Truth> truth_;
  std::size_t period_ = 0;  // the members down to prices_ are of this one
  Count period_end_ = 0;
  double optimum_ = 0;
  double best_on_grid_ = 0;
  MenuValues values_;
  Memo<1, PostedPrice> prices_;
  Record record_;
  WholeRegretSum regret_;

  RandomStream buyers_{{}};
  RandomStream bandwidth_{{}};
  RandomStream batches_{{}};
  Count earlier_buyers_ = 0;  // of earlier epochs
  std::span<const double> given_types_;
  bool takes_dearer_ = false;  // a given type that is indifferent
  OfferLog* log_ = nullptr;

  MenuValue menu_;
  SalesSampler sampler_;
  std::vector<Coin> coins_;  // of the menu's contracts
  OnTrial on_trial_;
  double posted_price_ = 0;  // if the standing offer is post()'s
  Coin sale_{0};             // of that price
  Phase phase_ = Phase::kExploit;
  RegretParts regret_per_buyer_ = {};
  std::size_t most_offers_ = 0;
  Count menus_ = 0;  // that have stood in turn
  bool has_shown_sales_ = false;
  bool acted_on_sales_ = false;
};

// These are inline, since a compiled policy calls them for each buyer.

inline void Environment::end_offer(Count served) {
  reach(served);
  regret_.add_until(served, regret_per_buyer_);
  if (log_ != nullptr && log_->wants(served)) {
    log_->add({offered(), phase_, served, total_of(regret_.sum())});
  }
}

inline Count Environment::post(double price, Count buyers, Count served) {
  if (served + buyers > period_end_) [[unlikely]] {
    return post_across_change(price, buyers, served);
  }
  if (price == posted_price_) {
    end_offer(served);
    acted_on_sales_ = true;
  } else {
    change_price(price, served);
  }
  return buyers == 1 ? sale_.toss(batches_) : sale_.heads(buyers, batches_);
}

}  // namespace contractlab::detail
