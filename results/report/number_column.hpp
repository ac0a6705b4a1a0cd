#pragma once

// One number format for a whole column of a table.

#include <algorithm>
#include <string>
#include <vector>

#include "contractlab/results/statistics/statistics.hpp"

namespace contractlab::detail {

// A number, and the half-width of its interval if it has one.
struct Amount {
  double value = kMissing;
  double radius = kMissing;
};

class NumberColumn {
 public:
  // With fixed decimals if no number then has more than `most_digits`, and else with powers of ten.
  NumberColumn(const std::vector<Amount>& amounts, int most_digits);
  // For a table of text, with an amount for each item.
  template <typename Items, typename AmountOf>
  static NumberColumn of(const Items& items, AmountOf amount_of) {
    std::vector<Amount> amounts(items.size());
    std::ranges::transform(items, amounts.begin(), amount_of);
    return {amounts, 10};
  }

  // "1,234.5" or "1.234e+03", and "-" for NaN.
  std::string text(double value) const;
  // A half-width is never rounded down to nothing.
  std::string radius_text(Amount amount) const;
  // Mathematics, without the dollar signs.
  std::string latex(Amount amount) const;

 private:
  int decimals_ = 0;
  bool has_powers_ = false;
  bool has_radii_ = false;
  double negligible_ = 0;  // a rounding error beside the largest
};

}  // namespace contractlab::detail
