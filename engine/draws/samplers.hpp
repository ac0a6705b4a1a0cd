#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/draws/binomial.hpp"
#include "contractlab/models/limits.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail {

// Binomial draws at one probability, right up to 1e15 trials.
class Coin {
 public:
  explicit Coin(double probability)
      : flipped_(probability > 0.5), chance_(std::min(probability, 1 - probability)) {
    if (!(chance_ >= 0)) refuse(probability);
  }

  Count heads(Count trials, RandomStream& random) const {
    return as_heads(inverts(trials) ? by_inversion(trials, random)
                                    : BinomialByRejection(trials, chance_).draw(random),
                    trials);
  }

  // The same bits, and sooner while `latest` is for the same chance and trials.
  Count heads(Count trials, RandomStream& random,
              std::optional<BinomialByRejection>& latest) const {
    if (inverts(trials)) return as_heads(by_inversion(trials, random), trials);
    if (!latest || !latest->is_for(trials, chance_)) latest.emplace(trials, chance_);
    return as_heads(latest->draw(random), trials);
  }

  // One trial, without a logarithm or a branch on its outcome.
  Count toss(RandomStream& random) const {
    return static_cast<Count>((chance_ > 0 && random.uniform() >= 1 - chance_) != flipped_);
  }

  // The same distribution as heads(), by a slower method whose bits never change. A family's
  // instances need that.
  Count frozen_heads(Count trials, RandomStream& random) const;

 private:
  // Boost inverts here too, but from pow(1 - p, trials), which loses a tiny p to rounding.
  static constexpr double kInversionBelow = 11;

  [[noreturn]] static void refuse(double probability);
  bool inverts(Count trials) const {
    return static_cast<double>(trials) * chance_ < kInversionBelow;
  }
  Count by_inversion(Count trials, RandomStream& random) const;
  Count as_heads(Count rare, Count trials) const { return flipped_ ? trials - rare : rare; }

  bool flipped_;   // heads is the commoner side
  double chance_;  // of the rarer side
};

// How often each value comes when as many rows are drawn again, with replacement. It draws the same
// in every stream version.
std::vector<double> resampled(std::vector<double> counts, RandomStream& random);

// How many of the `marked` among `total` items are among `taken` items picked at random.
Count hypergeometric(Count marked, Count total, Count taken, RandomStream& random);

// A digest of the maths library and the samplers. The C library picks exp, log and pow by CPU, and
// the variants differ in the last bit, so runs with different fingerprints may differ.
std::string maths_fingerprint();
// What it would be with this BOOST_VERSION, since Boost.Math decides the bits of a CDF.
std::string maths_fingerprint(int boost_version);

}  // namespace contractlab::detail
