#pragma once

#include <cmath>

#include "contractlab/models/limits.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail {

// Hormann's transformed rejection with decomposition (1993), for a chance of at most 1/2 and a mean
// of at least 10. Nearly every draw here has new parameters, so unlike Boost's it works out only
// the constants that every draw needs. Its last test is also right up to 1e15 trials.
//
// A point (u, v) of the unit square maps to a candidate, and those of a central box are all taken.
class BinomialByRejection {
 public:
  BinomialByRejection(Count trials, double chance)
      : n_(static_cast<double>(trials)),
        chance_(chance),
        deviation_(std::sqrt(n_ * (chance * (1 - chance)))),
        b_(1.15 + 2.53 * deviation_),
        a_(-0.0873 + 0.0248 * b_ + 0.01 * chance),
        centre_(n_ * chance + 0.5),
        per_box_height_(b_ / (0.92 * b_ - 4.2)) {}

  bool is_for(Count trials, double chance) const {
    return static_cast<double>(trials) == n_ && chance == chance_;
  }
  Count draw(RandomStream& random) const {
    const double v = random.uniform();
    const double u = v * per_box_height_;
    return u <= kBoxWidth ? in_box(u) : draw_outside_box(v, random);
  }

 private:
  static constexpr double kBoxWidth = 0.86;

  double candidate(double u) const { return (2 * a_ / (0.5 - std::abs(u)) + b_) * u + centre_; }
  Count in_box(double u) const { return static_cast<Count>(candidate(u - kBoxWidth / 2)); }
  Count draw_outside_box(double v, RandomStream& random) const;

  double n_;
  double chance_;
  double deviation_;
  double b_;
  double a_;
  double centre_;
  double per_box_height_;
};

// ln P(k) - ln P(mode), with no cancellation however many the trials.
double binomial_log_ratio(double trials, double chance, double mode, double k);

}  // namespace contractlab::detail
