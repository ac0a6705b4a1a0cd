#pragma once

#include <memory>

#include "contractlab/models/buyer.hpp"

namespace contractlab::detail {

void add_builtin_buyers(Buyers& kinds);

std::shared_ptr<const Buyer> read_formula_buyer(const Parameters& keys, const Distributions& kinds);
std::shared_ptr<const Buyer> read_utility_buyer(const Parameters& keys, const Distributions& kinds);

}  // namespace contractlab::detail
