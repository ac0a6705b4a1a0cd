// Whether chance had any way into a policy's menus. Where it had, trajectories that all agree may
// have missed a rare loss. These flags travel as measures, but no report shows them. The
// environment sets them, and a policy that knows better replaces them among its own measures.
#pragma once

#include <string_view>

namespace contractlab::detail {

// 1 if it drew from its random stream.
inline constexpr std::string_view kDrewRandomNumbers = "_drew_random_numbers";
// 1 if it looked at what buyers did, and then still had a menu to choose.
inline constexpr std::string_view kActedOnSales = "_acted_on_sales";

inline bool is_chance_flag(std::string_view name) {
  return name == kDrewRandomNumbers || name == kActedOnSales;
}

}  // namespace contractlab::detail
