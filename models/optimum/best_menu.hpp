#pragma once

#include <memory>
#include <vector>

#include "contractlab/models/buyer.hpp"

namespace contractlab::detail {

// The contracts that earn most from these types. A seller asks it of the types that she supposes.
std::vector<double> best_menu(const Buyer& buyer, std::shared_ptr<const Distribution> types,
                              int offers);

}  // namespace contractlab::detail
