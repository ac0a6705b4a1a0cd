#pragma once

// A menu's value is a sum of links, each a weight times one curve at one place.
//
// For buyers of unlimited reach, the curve is the share of types above the place. A link is the
// boundary between two contracts, and its weight is the rise in revenue. For recommendation, only
// menus with separate windows are offered. The curve is then the share within reach of the place,
// and each item is a link.

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "contractlab/algorithms/shop.hpp"

namespace contractlab::detail::narrowing {

using Contracts = std::vector<double>;  // increasing and distinct

// Whether many buyers may have nearly one type, so that the curve all but jumps.
inline bool may_have_crowds(const Shop& shop) {
  constexpr double kCrowdedDensity = 100;
  return shop.max_density() > kCrowdedDensity;
}

struct Link {
  double weight;
  double place;
};

// A menu is written as m coordinates in (0, 1] that never fall. Equal ones are one contract, or
// windows that touch.
class MenuSpace {
 public:
  struct Contract {
    double x = 0;  // 0 stands for nothing
    double revenue = 0;
  };

  explicit MenuSpace(const Shop& shop)
      : buyer_(&shop.buyer()),
        positions_(shop.offers()),
        reach_(buyer_->reach()),
        overhang_(shop.has_atoms() ? reach_ / 2 : 0) {}

  const Buyer& buyer() const { return *buyer_; }
  int positions() const { return positions_; }
  bool has_windows() const { return std::isfinite(reach_); }
  double window() const { return 2 * reach_; }
  // The most by which the revenues of two buyers can differ.
  double revenue_span() const {
    const Interval range = buyer_->revenue_range();
    return range.high - range.low;
  }

  Contract contract(double x) const { return {x, buyer_->revenue(x)}; }
  Contract contract_at(int position, double coordinate) const {
    if (!has_windows()) return contract(coordinate);
    const double spare_room = 1 - positions_ * window() + 2 * overhang_;
    return contract((position + 0.5) * window() - overhang_ + coordinate * spare_room);
  }

  Link link(Contract from, Contract to) const {
    if (has_windows()) return {to.revenue, to.x};
    return {to.revenue - from.revenue, std::clamp(buyer_->boundary(from.x, to.x), 0.0, 1.0)};
  }
  std::vector<Link> links(std::span<const double> contracts) const {
    std::vector<Link> found;
    found.reserve(contracts.size());
    Contract previous;
    for (const double x : contracts) {
      const Contract next = contract(x);
      found.push_back(link(previous, next));
      previous = next;
    }
    return found;
  }

 private:
  const Buyer* buyer_;
  int positions_;
  double reach_;
  double overhang_;  // of a window beyond [0, 1], without which it would miss an atom at an end
};

}  // namespace contractlab::detail::narrowing
