#include "contractlab/algorithms/bandits/rates.hpp"

#include <algorithm>
#include <cmath>

namespace contractlab::detail {

std::optional<TheoryExponents> with_rounding(const Shop& shop, double growth, double learning,
                                             double log_factor) {
  // Moving a boundary moves few buyers only if the density is bounded.
  if (!std::isfinite(shop.max_density())) return {};
  const double exponent = std::max(learning, 1 - growth * shop.buyer().holder().exponent);
  if (exponent >= 1) return {};
  return TheoryExponents{exponent, exponent, log_factor};
}

}  // namespace contractlab::detail
