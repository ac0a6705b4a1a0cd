#pragma once

#include <utility>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// Warns where the best menu presses against the highest price, or earns nothing for its costs. A
// long sweep tells of only its first few such markets.
class PriceWarnings {
 public:
  explicit PriceWarnings(Notes warnings) : warnings_(std::move(warnings)) {}

  // Of a family, it looks at the first few instances.
  void check(const StudyMarket& market, Count instances);

 private:
  Notes warnings_;
  int said_ = 0;
};

}  // namespace contractlab::detail
