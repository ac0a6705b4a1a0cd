#include "contractlab/models/buyer.hpp"

#include <algorithm>

namespace contractlab {

void Buyer::boundaries_with(double y, std::span<double> each_x) const {
  for (double& x : each_x) x = boundary(x, y);
}

Buyer::Border Buyer::border(double x, double y) const {
  const double between = std::min(std::max(boundary(x, y), 0.0), 1.0);
  const double limit = reach();
  return {std::min(between, x + limit), std::max(between, y - limit)};
}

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
