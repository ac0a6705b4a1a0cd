#pragma once

#include <utility>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// Warns where the best menu presses against max_price, earns nothing for its costs, or rests on a
// row or two. A long sweep tells of only its first few such markets. Refuses a market whose best
// menu is capped for want of a max_price.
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
