#pragma once

#include <cmath>
#include <cstdint>
#include <memory>

#include "contractlab/models/buyer.hpp"

namespace contractlab {

class Market;

// Offering k contracts costs scale * k^exponent.
struct OfferCost {
  double scale = 0;
  double exponent = 1;

  double operator()(int contracts) const { return scale * std::pow(contracts, exponent); }
};

namespace detail {

// The part of a market that sellers know. It holds no way to the distribution of types.
struct Rules {
  std::uint64_t market;  // no other in this process has this number
  int offers;
  std::shared_ptr<const Buyer> buyer;
  OfferCost cost;
  double max_density;
};

const Rules& rules_of(const Market& market);

}  // namespace detail

}  // namespace contractlab
