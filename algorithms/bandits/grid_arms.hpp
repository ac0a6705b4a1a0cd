#pragma once

// The bundles of a grid as the arms of a bandit. A list of k prices stands as the grid of k + 1,
// whose points it moves.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "contractlab/algorithms/policy.hpp"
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
  // None yet. The prices, if there are any, are on the scale [0, 1].
  Arms(int grid, int offers, const std::vector<double>& prices = {});

  // Adds every bundle, in dictionary order.
  void add_all();

  bool is_listed() const { return is_listed_; }
  std::span<const double> points() const { return points_; }  // by index, which spares a division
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
  int grid_;
  bool is_listed_;
  std::vector<double> points_;
  std::size_t width_;
  std::size_t size_ = 0;
  std::vector<std::uint16_t> indices_;  // a row for each, filled up with 0
};

// The menu of one bundle after another. They are far too many to keep, and it allocates nothing.
class GridMenu {
 public:
  GridMenu(const Shop& shop, const Arms& arms)
      : on_grid_(arms.points().begin(), arms.points().end()), menu_(shop.menu({1})) {}

  template <typename Indices>
  const Menu& of(const Indices& bundle) {
    std::vector<double>& contracts = MenuData::rewrite(menu_);
    contracts.resize(bundle.size());
    for (std::size_t i = 0; i < bundle.size(); ++i) contracts[i] = on_grid_[bundle[i]];
    return menu_;
  }

 private:
  std::vector<double> on_grid_;
  Menu menu_;
};

std::optional<PowerOfHorizon> read_grid(const Parameters& keys);
// These two throw a Refusal past the limits.
int grid_at(const PowerOfHorizon& rule, const Shop& shop);
void check_arms(std::string_view kind, int grid, const Shop& shop);

// The finest grid at which learning, sqrt(arms T ln T), costs no more than rounding, T / n^alpha.
int balanced_grid(const Shop& shop);

// What is proven of a bandit on a grid of T^growth points: the larger of what it loses to the
// grid's best bundle, which is T^learning, and what that loses to the best of all. Both must be
// sublinear.
std::optional<TheoryExponents> with_rounding(const Shop& shop, double growth, double learning,
                                             double log_factor);

// The keys `grid` and `prices`: the menus that a bandit chooses among. Its members throw a Refusal
// if the keys do not suit the shop.
class ArmGrid {
 public:
  // The default grid stops growing at so many arms.
  ArmGrid(std::string_view kind, const Parameters& keys, double most_by_default = kMostArms);

  bool is_listed() const { return !prices_.empty(); }
  bool is_given() const { return is_listed() || rule_; }
  const std::optional<PowerOfHorizon>& rule() const { return rule_; }

  int at(const Shop& shop) const;
  double count(const Shop& shop) const { return bundle_count(at(shop), shop.offers()); }
  Algorithm::Outline outline(const Shop& shop, double seconds_per_step) const;
  Arms arms(const Shop& shop) const;

  // In a market with one offer, and on the scale [0, 1].
  std::vector<double> prices(const Shop& shop) const;

  // The power of T by which it grows, or 0 where it has stopped.
  double growth(const Shop& shop) const;

 private:
  std::string_view kind_;
  double most_by_default_;
  std::optional<PowerOfHorizon> rule_;
  std::vector<double> prices_;  // in the user's money
};

}  // namespace contractlab::detail
