#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "contractlab/algorithms/batch_policy.hpp"

namespace contractlab::detail {

// Where evenly spread items reach every buyer, there is nothing to learn.
class CoveringPolicy final : public BatchPolicy {
 public:
  explicit CoveringPolicy(const Shop& shop) : shop_(shop) {}

  static bool suits(const Shop& shop) {
    const double reach = shop.buyer().reach();
    return std::isfinite(reach) && 2 * reach * shop.offers() > 1 - kSameBoundary;
  }

  Batch next(Count /*served*/) override {
    std::vector<double> items(shop_.offers());
    for (int i = 0; i < shop_.offers(); ++i) items[i] = (i + 0.5) / shop_.offers();
    return {shop_.menu(std::move(items)), kLongestHorizon};
  }
  void observe(const Sales& /*sales*/) override {}

 private:
  const Shop& shop_;
};

}  // namespace contractlab::detail
