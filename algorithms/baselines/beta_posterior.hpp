#pragma once

// What Thompson sampling believes of a share of successes, from a uniform prior.

#include <cmath>

#include <boost/random/normal_distribution.hpp>

#include "contractlab/models/random.hpp"

namespace contractlab::detail::baselines {

// Marsaglia and Tsang's method, for a shape of at least 1. Boost's is several times slower, and
// its test loses all its digits by a shape of 1e15.
class GammaSampler {
 public:
  explicit GammaSampler(double shape = 1) : d_(shape - 1.0 / 3), c_(1 / std::sqrt(9 * d_)) {}

  double operator()(RandomStream& random) const {
    for (;;) {
      const double z = boost::random::normal_distribution<double>()(random);
      const double w = c_ * z;
      if (w <= -1) continue;
      const double u = random.uniform();
      if (u < 1 - 0.0331 * (z * z) * (z * z) ||
          std::log(u) < z * z / 2 + d_ * (3 * (std::log1p(w) - w) - w * w * (3 + w))) {
        return d_ * (1 + w) * (1 + w) * (1 + w);
      }
    }
  }

 private:
  double d_;
  double c_;
};

class BetaPosterior {
 public:
  explicit BetaPosterior(double successes = 0, double failures = 0)
      : successes_(1 + successes), failures_(1 + failures) {}

  double draw(RandomStream& random) const {
    const double successes = successes_(random);
    return successes / (successes + failures_(random));
  }

 private:
  GammaSampler successes_;
  GammaSampler failures_;
};

}  // namespace contractlab::detail::baselines
