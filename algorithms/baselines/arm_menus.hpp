#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "contractlab/algorithms/policy.hpp"
#include "contractlab/algorithms/power_of_horizon.hpp"
#include "contractlab/algorithms/shop.hpp"

namespace contractlab::detail::baselines {

// The keys `prices` and `grid`: the menus that a baseline chooses among.
class ArmMenus {
 public:
  ArmMenus(std::string_view kind, const Parameters& keys);

  // 0 with `prices`. It throws a Refusal if the keys do not suit the shop.
  int checked_grid(const Shop& shop) const;
  double count(const Shop& shop) const;
  Algorithm::Outline outline(const Shop& shop, double seconds_per_step) const;
  std::vector<std::vector<double>> contracts(const Shop& shop) const;

  // The same, in a market with one offer.
  std::vector<double> prices(const Shop& shop) const;

 private:
  void check_prices(const Shop& shop) const;

  std::string_view kind_;
  std::optional<PowerOfHorizon> grid_;
  std::vector<double> prices_;  // in the user's money
};

}  // namespace contractlab::detail::baselines
