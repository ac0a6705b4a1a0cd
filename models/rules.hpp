#pragma once

// The part of a market that is public: its offers, its buyer and its costs.

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>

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

// How a study's amounts of money relate to the scale [0, 1], on which everything is computed.
struct Pricing {
  std::optional<double> max_price = {};     // what the contract 1 stands for
  double unit_cost = 0;                     // of each sale, on the scale [0, 1]
  std::optional<double> top_of_types = {};  // where they give the money, as samples do
};

// The part of a market that sellers know. It holds no way to the distribution of types.
struct Rules {
  std::uint64_t market;  // no other in this process has this number
  int offers;
  std::shared_ptr<const Buyer> buyer;
  OfferCost cost;
  double max_density;
  Pricing pricing = {};
  bool has_atoms = false;  // at which types, sellers are not told
  int dimension = 0;       // of its buyers' features
};

const Rules& rules_of(const Market& market);

}  // namespace detail

}  // namespace contractlab
