#pragma once

#include "contractlab/models/optimum/rounded_menus.hpp"

namespace contractlab::detail {

// A 95% interval for what a menu earns from new buyers, where it is the best on the rows of the
// market's samples.
Interval revenue_interval(const Market& market, Interval units, const ValuedMenu& menu);

}  // namespace contractlab::detail
