#pragma once

#include "contractlab/models/buyer.hpp"

namespace contractlab::detail {

// What the search for the optimum and the theory need to know of a buyer beyond her interface. It
// is a second base of the buyers for whom these defaults are wrong.
struct BuyerFacts {
  bool has_own_revenue = false;
  bool has_unit_cost = false;
  bool has_stated_holder = true;
  // Whether a boundary of 1 means that even the type 1 prefers the smaller contract. Otherwise it
  // means that she is indifferent.
  bool may_refuse_at_top = false;
};

inline BuyerFacts facts_of(const Buyer& buyer) {
  const auto* facts = dynamic_cast<const BuyerFacts*>(&buyer);
  return facts != nullptr ? *facts : BuyerFacts();
}

}  // namespace contractlab::detail
