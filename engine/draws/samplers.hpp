#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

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

  // It takes one number of the stream, whatever the trials.
  Count heads(Count trials, RandomStream& random) const { return heads(trials, random()); }
  Count heads(Count trials, std::uint64_t seed) const {
    return as_heads(inverts(trials) ? by_inversion(trials, seed)
                                    : by_rejection(static_cast<double>(trials), chance_, seed),
                    trials);
  }

  // The bits of heads() for each of the coins, in SIMD.
  static void heads_of_each(std::span<const Coin> coins, const Count* trials,
                            const std::uint64_t* seeds, Count* heads);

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
  Count by_inversion(Count trials, std::uint64_t seed) const;
  static Count by_rejection(double trials, double chance, std::uint64_t seed);
  Count as_heads(Count rare, Count trials) const { return flipped_ ? trials - rare : rare; }

  bool flipped_;   // heads is the commoner side
  double chance_;  // of the rarer side
};

// How often each value comes when as many rows are drawn again, with replacement. It draws the same
// in every stream version.
std::vector<double> resampled(std::vector<double> counts, RandomStream& random);

// How many of the `marked` among `total` items are among `taken` items picked at random.
Count hypergeometric(Count marked, Count total, Count taken, std::uint64_t seed);

// A digest of the maths library and the samplers. The C library picks exp, log and pow by CPU, and
// the variants differ in the last bit, so runs with different fingerprints may differ.
std::string maths_fingerprint();
// What it would be with this BOOST_VERSION, since Boost.Math decides the bits of a CDF.
std::string maths_fingerprint(int boost_version);

}  // namespace contractlab::detail
