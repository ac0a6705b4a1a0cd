#pragma once

// The built-in sellers. Each of these adds the kinds of one source file.

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

using AddSellers = void(Algorithms& kinds);
AddSellers add_type_learners, add_hoo, add_linear, add_commit, add_ucb2, add_elimination,
    add_thompson, add_baselines, add_fixed, add_parametric_sellers, add_narrowing, add_adaptive,
    add_likelihood_sellers, add_ellipsoid, add_exploring_sellers, add_stock_sellers;

// A kind whose algorithm is made from its table alone.
template <typename Seller>
Algorithms::Kind kind_of_seller(std::string name, std::string summary,
                                std::vector<std::string> keys) {
  return {std::move(name), std::move(summary), std::move(keys),
          [](const Parameters& table) { return std::make_shared<Seller>(table); }};
}

}  // namespace contractlab::detail
