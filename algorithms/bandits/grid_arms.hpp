#pragma once

// The bundles of a grid as the arms of a bandit.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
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

// Some bundles of one grid.
class Arms {
 public:
  // All of them, in dictionary order.
  Arms(int grid, int offers);
  static Arms none(int grid, int offers) { return {grid, offers, 0}; }

  int grid() const { return grid_; }
  std::size_t size() const { return size_; }
  std::span<const std::uint16_t> operator[](std::size_t arm) const {
    const std::uint16_t* const first = &indices_[arm * width_];
    std::size_t size = width_;
    while (first[size - 1] == 0) --size;
    return {first, size};
  }
  std::vector<double> contracts(std::size_t arm) const;

  void push_back(const Bundle& bundle);
  void copy(std::size_t from, std::size_t to) {
    for (std::size_t i = 0; i < width_; ++i) {
      indices_[to * width_ + i] = indices_[from * width_ + i];
    }
  }
  void keep_first(std::size_t arms) { size_ = arms; }

 private:
  Arms(int grid, int offers, std::size_t room);

  int grid_;
  std::size_t width_;
  std::size_t size_ = 0;
  std::vector<std::uint16_t> indices_;  // a row for each, filled up with 0
};

// The menu of one bundle after another. They are far too many to keep, and it allocates nothing.
class GridMenu {
 public:
  GridMenu(const Shop& shop, int grid)
      : on_grid_(grid_contracts(consecutive_bundle(0, grid), grid)), menu_(shop.menu({1})) {}

  template <typename Indices>
  const Menu& of(const Indices& bundle) {
    std::vector<double>& contracts = MenuData::rewrite(menu_);
    contracts.resize(bundle.size());
    for (std::size_t i = 0; i < bundle.size(); ++i) contracts[i] = on_grid_[bundle[i]];
    return menu_;
  }

 private:
  std::vector<double> on_grid_;  // by index, which spares a division
  Menu menu_;
};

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
