#pragma once

#include <string>

#include "contractlab/models/limits.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail {

// Binomial draws at one probability, right up to 1e15 trials.
class Coin {
 public:
  explicit Coin(double probability);

  Count heads(Count trials, RandomStream& random) const;
  // The same distribution, by a slower method whose bits never change. A family's instances need
  // that.
  Count frozen_heads(Count trials, RandomStream& random) const;

 private:
  Count by_inversion(Count trials, RandomStream& random) const;
  Count as_heads(Count rare, Count trials) const { return flipped_ ? trials - rare : rare; }

  bool flipped_;   // heads is the commoner side
  double chance_;  // of the rarer side
};

// How many of the `marked` among `total` items are among `taken` items picked at random.
Count hypergeometric(Count marked, Count total, Count taken, RandomStream& random);

// A digest of the maths library and the samplers. The C library picks exp, log and pow by CPU, and
// the variants differ in the last bit, so runs with different fingerprints may differ.
std::string maths_fingerprint();
// What it would be with this BOOST_VERSION, since Boost.Math decides the bits of a CDF.
std::string maths_fingerprint(int boost_version);

}  // namespace contractlab::detail
