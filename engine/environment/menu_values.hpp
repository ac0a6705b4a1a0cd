#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "contractlab/engine/environment/memo.hpp"
#include "contractlab/models/market.hpp"

namespace contractlab::detail {

// What a menu does in a market.
struct MenuValue {
  struct Item {
    Interval quantiles;  // the CDF at the ends of its region
    double revenue;
    double links;  // the sum of the value's terms up to here
  };

  std::vector<double> contracts;
  std::vector<Item> items;  // one for each contract
  double value = 0;         // the expected revenue from one buyer
};

// Values menus, with the bits of Market::value. Sellers try very many menus that share few pairs
// of adjacent contracts, so it is those pairs that are cached. One object serves one thread.
class MenuValues {
 public:
  // The market must outlive this.
  explicit MenuValues(const Market& market) : market_(&market) {}

  // Changes `menu` into that of these contracts, and returns false if it was that already.
  bool evaluate(std::span<const double> contracts, MenuValue& menu);
  // Its table of links takes 16 MB.
  static constexpr int kFinestGrid = 1024;
  // The value of a bundle, whose links are found by their indices. Calls visit(quantiles, revenue)
  // for each of its items.
  template <typename Visit>
  double evaluate(std::span<const std::uint16_t> bundle, int grid, Visit visit) {
    if (grid != grid_) set_grid(grid);
    const Link* into = &link_on_grid(0, bundle[0]);
    double value = into->term;
    for (std::size_t i = 0; i < bundle.size(); ++i) {
      const Link& onward =
          i + 1 < bundle.size() ? link_on_grid(bundle[i], bundle[i + 1]) : close_on_grid(bundle[i]);
      visit(Interval{into->below_begin, onward.below_end}, into->revenue);
      value += onward.term;
      into = &onward;
    }
    return value;
  }

 private:
  // Between one contract and the next, either of which may be none.
  struct Link {
    double below_end;    // the CDF where the first one's region ends
    double below_begin;  // and where the second one's begins
    double revenue;      // of the second
    double term;         // of the menu's value
  };
  static constexpr Link kUnknown = {0, 0, 0, std::numeric_limits<double>::quiet_NaN()};

  Link link(double from, double from_revenue, double to);
  Link close(double last, double revenue);
  void set_grid(int grid);
  const Link& link_on_grid(int from, int to) {
    const std::vector<Link>& row = links_on_grid_[from];
    if (row.empty() || std::isnan(row[to - from - 1].term)) add_link_on_grid(from, to);
    return row[to - from - 1];
  }
  const Link& close_on_grid(int last) {
    if (std::isnan(closings_on_grid_[last].term)) add_closing_on_grid(last);
    return closings_on_grid_[last];
  }
  void add_link_on_grid(int from, int to);
  void add_closing_on_grid(int last);
  Link work_out_link(double from, double from_revenue, double to);
  Link work_out_closing(double last, double revenue);
  double cdf(double type);

  const Market* market_;
  Memo<2, Link> links_;
  Memo<1, Link> closings_;
  Memo<1, double> cdf_;
  int grid_ = 0;  // of the next two, whose terms are NaN until needed
  std::vector<std::vector<Link>> links_on_grid_;  // by `from` and distance
  std::vector<Link> closings_on_grid_;
};

}  // namespace contractlab::detail
