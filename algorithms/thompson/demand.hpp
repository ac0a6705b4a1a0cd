#pragma once

#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/algorithms/thompson/belief.hpp"

namespace contractlab::detail::thompson {

using Contracts = std::vector<double>;  // increasing
using Starts = std::vector<Contracts>;

// Below this reach, the prior of a smooth curve shrinks with the window.
inline constexpr double kNarrowReach = 0.01;

// A curve that sales give readings of, and in which a menu's value is linear. Which curve that is
// depends on the buyer. One object serves one trajectory.
class Demand {
 public:
  virtual ~Demand() = default;

  virtual Belief prior() const = 0;
  // How many informative trials do the work of one, where a reading says nothing of the curve far
  // from it.
  virtual int informative_trials() const { return 1; }
  // Where the contract at this position reads the curve.
  virtual double place(std::span<const double> contracts, std::size_t position) const = 0;
  virtual void read(std::span<const double> contracts, const Sales& sales,
                    Belief& belief) const = 0;
  // A curve that keeps the mean at its points, and between them is about as favourable as any could
  // be. `noise` is the least error that the buyers so far allow.
  virtual void optimistic_curve(const Polyline& mean, double noise, RandomStream& random,
                                Polyline& optimistic) const = 0;

  virtual double value(const Polyline& curve, std::span<const double> contracts) const = 0;
  // A menu that is as good as any of the starts, and usually within `tolerance` of the best.
  virtual Contracts best(const Polyline& curve, const Starts& starts, double tolerance,
                         RandomStream& random) = 0;
  // A random menu. Any that could be best can come up.
  virtual Contracts any(const Polyline& curve, const Contracts& leader,
                        RandomStream& random) const = 0;
  // A menu to try in place of the most informative one, or none.
  virtual Contracts hunch(const Polyline& /*curve*/, RandomStream& /*random*/) const { return {}; }

  // These three differ with a limited stock. The first finds the best menu that the stock allows,
  // and sets the shadow price, which value() then takes off each sale.
  virtual Contracts best_allowed(const Polyline& curve, const Starts& starts, double tolerance,
                                 RandomStream& random) {
    return best(curve, starts, tolerance, random);
  }
  virtual double shadow_price() const { return 0; }
  virtual double buyers_to_plan_for() const { return HUGE_VAL; }
};

// Refuses a buyer who has neither of the two curves below.
inline void require_demand_curve(const Shop& shop) {
  if (std::isfinite(shop.buyer().reach()) && shop.buyer().is_priced()) {
    throw Refusal("kind", "cannot learn from buyers who have both a limited reach and prices");
  }
}

// For buyers of unlimited reach, the CDF: a buyer who takes nothing lies below the first boundary.
std::unique_ptr<Demand> cdf_demand(const Buyer& buyer, int offers);
// For recommendation, the share of buyers within reach of an item. The CDF cannot be read there,
// since a buyer who takes nothing may lie on either side. The items must not cover [0, 1].
std::unique_ptr<Demand> window_demand(const Shop& shop);

inline std::unique_ptr<Demand> demand_in(const Shop& shop) {
  return std::isinf(shop.buyer().reach()) ? cdf_demand(shop.buyer(), shop.offers())
                                          : window_demand(shop);
}

// A base for a demand that differs from another in a few ways.
class AlteredDemand : public Demand {
 public:
  explicit AlteredDemand(std::unique_ptr<Demand> plain) : plain_(std::move(plain)) {}

  Belief prior() const override { return plain_->prior(); }
  int informative_trials() const override { return plain_->informative_trials(); }
  double place(std::span<const double> contracts, std::size_t position) const override {
    return plain_->place(contracts, position);
  }
  void read(std::span<const double> contracts, const Sales& sales, Belief& belief) const override {
    plain_->read(contracts, sales, belief);
  }
  void optimistic_curve(const Polyline& mean, double noise, RandomStream& random,
                        Polyline& optimistic) const override {
    plain_->optimistic_curve(mean, noise, random, optimistic);
  }
  double value(const Polyline& curve, std::span<const double> contracts) const override {
    return plain_->value(curve, contracts);
  }
  Contracts best(const Polyline& curve, const Starts& starts, double tolerance,
                 RandomStream& random) override {
    return plain_->best(curve, starts, tolerance, random);
  }
  Contracts any(const Polyline& curve, const Contracts& leader,
                RandomStream& random) const override {
    return plain_->any(curve, leader, random);
  }

 private:
  std::unique_ptr<Demand> plain_;
};

// The line with one more point near the middle of each piece, at height(piece).
template <typename Height>
void split_pieces(const Polyline& line, RandomStream& random, Polyline& split, Height height) {
  split.clear();
  for (std::size_t i = 0; i + 1 < line.size(); ++i) {
    const double x = line.x[i] + (0.2 + 0.6 * random.uniform()) * (line.x[i + 1] - line.x[i]);
    split.add(line.x[i], line.y[i]);
    split.add(x, height(i));
  }
  split.add(line.x.back(), line.y.back());
}

}  // namespace contractlab::detail::thompson
