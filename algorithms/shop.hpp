#pragma once

// What every seller is told about its market before any buyer comes, and the menus that it makes.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "contractlab/models/buyer.hpp"
#include "contractlab/models/limits.hpp"
#include "contractlab/models/rules.hpp"

namespace contractlab {

class Shop;

namespace detail {
struct MenuData;
// For a market that changes: the shop then claims nothing that this period's types break.
void allow_for(const Rules& period, Shop& shop);
// The same shop, as if its types were flat, but perhaps for atoms.
Shop assuming(Shop shop, bool has_atoms);
}  // namespace detail

// Contracts that have been checked, and are ready to be offered. Copies are cheap.
class Menu {
 public:
  // Increasing and distinct.
  std::span<const double> contracts() const;

 private:
  friend class Shop;
  friend struct detail::MenuData;
  explicit Menu(std::shared_ptr<detail::MenuData> data) : data_(std::move(data)) {}

  std::shared_ptr<detail::MenuData> data_;
};

// What a seller may know of the market: everything but the distribution of types.
class Shop {
 public:
  // It copies what sellers may know, and does not keep the market.
  Shop(const std::shared_ptr<const Market>& market, Count horizon)
      : rules_(detail::rules_of(*market)), horizon_(horizon) {}

  Count horizon() const { return horizon_; }
  int offers() const { return rules_.offers; }
  int dimension() const { return rules_.dimension; }  // the number of features, or 0
  const Buyer& buyer() const { return *rules_.buyer; }
  OfferCost offer_cost() const { return rules_.cost; }
  // The paper's tunings take this bound on the density as known. It may be infinite.
  double f_max() const { return rules_.max_density; }
  double max_density() const { return f_max(); }

  // Whether some buyers share one type. Unless that is 0 or 1, f_max() is then infinite.
  bool has_atoms() const { return rules_.has_atoms; }
  // What the contract 1 stands for, if the study or its samples say. Contracts stay on the scale
  // [0, 1].
  std::optional<double> max_price() const {
    return rules_.pricing.max_price ? rules_.pricing.max_price : rules_.pricing.top_of_types;
  }
  // What each sale costs, on the scale [0, 1]. It is already taken off the buyer's revenue(),
  // realised_revenue() and revenue_range(), and off every revenue that a policy is shown. So those
  // are margins, and may be negative.
  double unit_cost() const { return rules_.pricing.unit_cost; }

  // One or more contracts in (0, 1], in any order. Repeats count once.
  Menu menu(std::vector<double> contracts) const;
  // The menu that would earn most if the types had this CDF, which is linear between the points.
  // The types increase within [0, 1]; F(0) = 0 and F(1) = 1 may be left out.
  Menu best_menu(std::span<const double> types, std::span<const double> cdf) const;

 private:
  friend struct detail::MenuData;
  friend void detail::allow_for(const detail::Rules& period, Shop& shop);
  friend Shop detail::assuming(Shop shop, bool has_atoms);

  detail::Rules rules_;
  Count horizon_;
};

namespace detail {

// Whether there is at least one, and all are in (0, 1].
inline bool can_make_menu(std::span<const double> contracts) {
  return !contracts.empty() &&
         std::ranges::all_of(contracts, [](double x) { return x > 0 && x <= 1; });
}

struct MenuData {
  std::vector<double> contracts;
  std::uint64_t market;

  // Null if the menu was moved from.
  static const MenuData* of(const Menu& menu) { return menu.data_.get(); }

  // The contracts of a menu that the caller is about to rewrite, and must leave valid. Its memory
  // is used again unless a copy of the menu still holds it.
  static std::vector<double>& rewrite(Menu& menu) {
    if (menu.data_.use_count() > 1) menu.data_ = std::make_shared<MenuData>(*menu.data_);
    return menu.data_->contracts;
  }

  // Refuses a menu that this shop did not make. It is offered after `served` buyers.
  static void check(const Menu& menu, const Shop& shop, Count served) {
    if (!menu.data_ || menu.data_->market != shop.rules_.market) refuse(served);
  }

 private:
  [[noreturn]] static void refuse(Count served);
};

}  // namespace detail

inline std::span<const double> Menu::contracts() const { return data_->contracts; }

}  // namespace contractlab
