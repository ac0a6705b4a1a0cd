#include "contractlab/models/optimum/best_menu.hpp"

#include <utility>

#include "contractlab/models/optimum/optimum.hpp"

namespace contractlab::detail {

std::vector<double> best_menu(const Buyer& buyer, std::shared_ptr<const Distribution> types,
                              int offers) {
  return find_optimum(market_for(buyer, std::move(types), offers)).contracts;
}

}  // namespace contractlab::detail
