#pragma once

// Menus in a user's own units.

#include <optional>
#include <vector>

#include "contractlab/models/distributions/unbinned.hpp"
#include "contractlab/models/market.hpp"

namespace contractlab::detail {

// Contracts and what they earn, all in the types' own units if they have any.
struct ValuedMenu {
  std::vector<double> contracts;
  double revenue = 0;  // from one buyer
  std::vector<Interval> regions = {};
  std::vector<double> shares = {};
  std::optional<int> decimals = {};  // that show the contracts exactly
};

// What [0, 1] stands for, by the market's max_price or else by its types.
std::optional<Interval> units_of(const Market& market);
// The sum of money that a revenue or a regret of 1 stands for.
std::optional<double> money_of(const Market& market);

// Whether revenue on [0, 1] is a share of the top of the range, and so a sum of money.
bool revenue_has_units(const Buyer& buyer, Interval units);

// What a revenue of 1 stands for.
double revenue_unit(const Buyer& buyer, Interval units);
// Amounts in the units, on the scale [0, 1].
std::vector<double> as_types(Interval units, std::vector<double> amounts);

// What these increasing contracts, which lie within the units, earn.
ValuedMenu value_menu(const Market& market, Interval units, std::vector<double> contracts);

// The best bundle with as few decimals as keep nearly all of its value. Rounding to the nearest
// would often lift a boundary over a price point, and lose everyone there. No row of the `files`
// lies on a boundary, unless the study says that it takes the dearer contract there.
ValuedMenu round_menu(const Market& market, Interval units, const Optimum& best,
                      const std::vector<Unbinned::File>& files);

// How many rows lie exactly on a boundary of the menu, and take the cheaper contract.
Count count_ties(const Buyer& buyer, Interval units, const ValuedMenu& menu,
                 const std::vector<Unbinned::File>& files);

}  // namespace contractlab::detail
