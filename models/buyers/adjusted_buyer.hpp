#pragma once

// What the rest of a market changes about its buyer. Where it changes nothing, she is returned.

#include <memory>

#include "contractlab/models/buyer.hpp"

namespace contractlab::detail {

// Her revenues become margins.
std::shared_ptr<const Buyer> net_of_cost(std::shared_ptr<const Buyer> buyer, double unit_cost);

// If these types have an atom at 1 that takes the dearer contract in a tie, a boundary at 1 becomes
// kBelowTop.
std::shared_ptr<const Buyer> selling_at_top(std::shared_ptr<const Buyer> buyer,
                                            const Distribution& types);

}  // namespace contractlab::detail
