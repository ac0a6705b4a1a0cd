#pragma once

// What `adaptive` adds to the demand curves of `thompson`.

#include <memory>

#include "contractlab/algorithms/thompson/demand.hpp"

namespace contractlab::detail::adaptive {

// For buyers of unlimited reach. Its best menu spreads the shop's stock over the buyers left.
std::unique_ptr<thompson::Demand> rationed_demand(LiveShop& shop);

// For recommendation. It looks for the windows that span two crowds.
std::unique_ptr<thompson::Demand> crowded_demand(const Shop& shop);

}  // namespace contractlab::detail::adaptive
