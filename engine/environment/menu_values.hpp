#pragma once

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

 private:
  // Between one contract and the next, either of which may be none.
  struct Link {
    double below_end;    // the CDF where the first one's region ends
    double below_begin;  // and where the second one's begins
    double revenue;      // of the second
    double term;         // of the menu's value
  };

  Link link(double from, double from_revenue, double to);
  Link close(double last, double revenue);
  double cdf(double type);

  const Market* market_;
  Memo<2, Link> links_;
  Memo<1, Link> closings_;
  Memo<1, double> cdf_;
};

}  // namespace contractlab::detail
