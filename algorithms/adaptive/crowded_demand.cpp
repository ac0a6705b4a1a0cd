// A crowd that comes into a window at one place leaves it a window's width further on. So every
// steep rise of the curve has a fall to match, and a second crowd that comes in just before that
// fall makes a peak which may be too narrow for any sweep.

#include <algorithm>
#include <cmath>
#include <vector>

#include "contractlab/algorithms/adaptive/demands.hpp"

namespace contractlab::detail::adaptive {
namespace {

using thompson::Contracts;

class CrowdedDemand final : public thompson::AlteredDemand {
 public:
  explicit CrowdedDemand(const Shop& shop)
      : AlteredDemand(thompson::window_demand(shop)),
        window_(2 * shop.buyer().reach()),
        offers_(shop.offers()) {}

  // Half of them follow a hunch, and the search for other crowds must not suffer.
  int informative_trials() const override { return 2 * AlteredDemand::informative_trials(); }

  // Each item goes where the curve moves, to bisect that move, or where the same buyers are at the
  // window's other end.
  Contracts hunch(const Polyline& shares, RandomStream& random) const override {
    if (random.uniform() < 0.5) return {};
    std::vector<double> moved = {0};
    for (std::size_t i = 1; i < shares.size(); ++i) {
      moved.push_back(moved.back() + std::abs(shares.y[i] - shares.y[i - 1]));
    }
    Contracts menu;
    for (int item = 0; item < offers_; ++item) {
      const std::size_t end =
          std::lower_bound(moved.begin() + 1, moved.end(), random.uniform() * moved.back()) -
          moved.begin();
      const bool rises = shares.y[end] > shares.y[end - 1];
      const double x = random.uniform() < 0.5
                           ? std::lerp(shares.x[end - 1], shares.x[end], random.uniform())
                       : rises ? shares.x[end - 1] + window_
                               : shares.x[end] - window_;
      const bool is_apart =
          std::ranges::none_of(menu, [&](double other) { return std::abs(x - other) < window_; });
      if (is_apart && x >= shares.x.front() && x <= shares.x.back()) menu.push_back(x);
    }
    std::ranges::sort(menu);
    return menu;
  }

 private:
  double window_;
  int offers_;
};

}  // namespace

std::unique_ptr<thompson::Demand> crowded_demand(const Shop& shop) {
  return std::make_unique<CrowdedDemand>(shop);
}

}  // namespace contractlab::detail::adaptive
