#include "contractlab/models/buyer.hpp"

#include <algorithm>

#include "contractlab/models/buyers/affine_buyer.hpp"

namespace contractlab {

Buyer::Border Buyer::border(double x, double y) const { return detail::border_of(*this, x, y); }

double Buyer::last_end(double x) const { return std::min(1.0, x + reach()); }

std::vector<Interval> Buyer::regions(std::span<const double> contracts) const {
  std::vector<Interval> found;
  found.reserve(contracts.size());
  double previous = 0;
  for (const double contract : contracts) {
    const Border before = border(previous, contract);
    if (!found.empty()) found.back().high = before.end;
    found.push_back({before.begin, last_end(contract)});
    previous = contract;
  }
  return found;
}

}  // namespace contractlab
