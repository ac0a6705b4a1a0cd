#pragma once

#include <vector>

#include "contractlab/models/optimum/rounded_menus.hpp"

namespace contractlab::detail {

// The 95% percentile interval of a menu's revenue, over resamples of each file's rows.
Interval bootstrap_revenue(const Buyer& buyer, Interval units, const ValuedMenu& menu,
                           const std::vector<Unbinned::File>& files);

}  // namespace contractlab::detail
