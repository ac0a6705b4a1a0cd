#pragma once

#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/algorithms/thompson/belief.hpp"

namespace contractlab::detail::thompson {

using Contracts = std::vector<double>;  // increasing
using Starts = std::vector<Contracts>;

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
};

// Refuses a buyer who has neither of the two curves below.
inline void require_demand_curve(const Shop& shop) {
  if (std::isfinite(shop.buyer().reach()) && shop.buyer().is_priced()) {
    throw Refusal("kind", "cannot learn from buyers who have both a limited reach and prices");
  }
}

// For buyers of unlimited reach, the CDF: a buyer who takes nothing lies below the first boundary.
std::unique_ptr<Demand> cdf_demand(const Shop& shop);
// For recommendation, the share of buyers within reach of an item. The CDF cannot be read there,
// since a buyer who takes nothing may lie on either side. The items must not cover [0, 1].
std::unique_ptr<Demand> window_demand(const Shop& shop);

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
