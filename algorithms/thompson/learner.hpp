#pragma once

#include <memory>
#include <optional>

#include "contractlab/algorithms/thompson/demand.hpp"

namespace contractlab::detail::thompson {

// Thompson sampling in trials. A trial offers one menu until it has lost a budget of revenue or met
// its share of buyers, and then reads the demand curve. Most buyers meet the best menu of a curve
// that is drawn from the posterior. But a few hundred draws from a smooth prior would never find a
// crowd of buyers between two readings, so smaller trials look for one.
//
// Nothing here reads the horizon or the density's bound.
class Learner final : public BatchPolicy {
 public:
  Learner(const Shop& shop, std::unique_ptr<Demand> demand, RandomStream random);

  Batch next(Count served) override;
  void observe(const Sales& sales) override;
  std::vector<double> favourite() override;

  // The posterior mean, as of the latest trial's start.
  const Polyline& mean() const { return mean_; }

 private:
  struct Trial {
    Menu menu;
    Phase phase;
    double par;   // what the leader is expected to earn from a buyer
    double loss;  // how much less this menu is
    double budget;
    double buyers;
    double shadow_price;
    std::vector<double> squared_revenues = {};
    Sales sales = {};
  };

  void begin_trial(double time);
  int optimistic_trials(double time) const;
  Contracts best_of_draw(bool is_optimistic, double time);
  Contracts most_informative();
  const Contracts& best_known(const Polyline& curve) const;

  const Shop& shop_;
  std::unique_ptr<Demand> demand_;
  RandomStream random_;
  Belief belief_;
  Polyline mean_;
  Polyline optimistic_mean_;
  Polyline drawn_;
  Contracts leader_;  // the best under the posterior mean, of the menus that were drawn
  Starts known_;      // the latest such menu from each of some peaks
  std::optional<Trial> trial_;
  std::size_t turns_ = 0;
  int trials_in_turn_ = 0;
  double squares_ = 0;  // of every buyer's revenue
  double scale_ = 0;    // their root mean square, or the leader's value if that is more
  double spent_ = 0;    // the expected losses of the draws so far
};

}  // namespace contractlab::detail::thompson
