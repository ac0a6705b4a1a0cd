#pragma once

// The bundles of a grid as the arms of a bandit.

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "contractlab/algorithms/power_of_horizon.hpp"
#include "contractlab/algorithms/shop.hpp"
#include "contractlab/models/optimum/bundle.hpp"

namespace contractlab::detail {

// For a seller who keeps something for each.
inline constexpr double kMostArms = 200'000;

double bundle_count(int grid, int offers);
// Steps to the next bundle in dictionary order, starting from an empty one. False after the last.
bool advance(Bundle& bundle, int grid, int offers);
// The menus of all the bundles, in that order.
std::shared_ptr<const std::vector<Menu>> grid_menus(const Shop& shop, int grid);

std::optional<PowerOfHorizon> read_grid(const Parameters& keys);
// These two throw a Refusal past the limits.
int grid_at(const PowerOfHorizon& rule, const Shop& shop);
void check_arms(std::string_view kind, int grid, const Shop& shop);

// The finest grid at which learning, sqrt(arms T ln T), costs no more than rounding, T / n^alpha.
int balanced_grid(const Shop& shop);

// The `grid` key of a seller who must reach any horizon: its default stops growing at the limits.
class ArmGrid {
 public:
  explicit ArmGrid(const Parameters& keys) : rule_(read_grid(keys)) {}

  int at(std::string_view kind, const Shop& shop) const;
  // The power of T by which it grows, or 0 where it has stopped.
  double growth(const Shop& shop) const;

 private:
  std::optional<PowerOfHorizon> rule_;
};

}  // namespace contractlab::detail
