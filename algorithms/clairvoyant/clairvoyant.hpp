#pragma once

#include <map>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

// The one kind of seller that is told the truth. An engine calls this in place of prepare().
class InformedAlgorithm : public Algorithm {
 public:
  // Each best menu goes by the last buyer for whom it is best.
  virtual PolicyFactory prepare_informed(std::map<Count, Menu> best_menus) const = 0;

  PolicyFactory prepare(const Shop& shop) const final;
};

void add_clairvoyant(Algorithms& kinds);

}  // namespace contractlab::detail
