#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/models/optimum/few_rows.hpp"
#include "contractlab/models/optimum/rounded_menus.hpp"

namespace contractlab::detail {

// The best bundle of one market.
struct Solution {
  StudyMarket market;  // in a family, with the solved instance as its first
  ValuedMenu best;     // on the scale [0, 1]
  std::optional<Interval> units;
  bool revenue_has_units = false;
  bool takes_dearer = false;  // some buyers lie on a boundary, and go with the types above it

  // These are valued on the unbinned rows, where there are any.
  Count rows = 0;
  std::string row_noun = "row";
  std::map<int, ValuedMenu> by_offers = {};  // the best of each size; only with units or rows
  std::optional<Interval> interval = {};     // for the revenue of menu(); only with rows
  std::optional<FewRows> few_rows = {};
  std::optional<ValuedMenu> own = {};  // the user's
  std::optional<Count> instance = {};  // of a family
  // Where the market changes, the members above are of its first period, and these of each.
  std::vector<Solution> periods = {};
  Interval share_of_horizon = {0, 1};

  const ValuedMenu& menu() const { return by_offers.at(market.first.truth->offers()); }
};

// There is one solution for each point of a sweep.
std::string solutions_as_text(const std::vector<Solution>& solutions);
std::string solutions_as_json(const std::vector<Solution>& solutions);

}  // namespace contractlab::detail
