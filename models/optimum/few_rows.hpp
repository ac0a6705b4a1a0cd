// A best menu that rests on a row or two of a sample, such as one mistyped value.
#pragma once

#include <optional>
#include <string>

#include "contractlab/models/optimum/rounded_menus.hpp"

namespace contractlab::detail {

struct FewRows {
  Count rows;  // the highest
  Count of_all;
  ValuedMenu without;  // the best menu on the others

  std::string text() const;
};

// Nothing unless at most two rows take the dearest contract, and bring a tenth of the revenue.
std::optional<FewRows> rests_on_few_rows(const Market& market);

}  // namespace contractlab::detail
