#pragma once

#include <vector>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

// The one kind of seller that is told the truth. An engine calls this in place of prepare().
class InformedAlgorithm : public Algorithm {
 public:
  virtual PolicyFactory prepare_informed(const Shop& shop,
                                         const std::vector<double>& best_menu) const = 0;

  PolicyFactory prepare(const Shop& shop) const final;
};

void add_clairvoyant(Algorithms& kinds);

}  // namespace contractlab::detail
