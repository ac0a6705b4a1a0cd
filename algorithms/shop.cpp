#include "contractlab/algorithms/shop.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/algorithms/polyline.hpp"
#include "contractlab/models/optimum/best_menu.hpp"

namespace contractlab {
namespace {

class GivenCdf final : public Distribution {
 public:
  explicit GivenCdf(detail::Polyline line) : line_(std::move(line)) {}

  double cdf(double x) const override { return line_(x); }
  double density(double x) const override { return line_.slope(line_.piece_at(x)); }
  std::vector<double> jumps() const override { return {line_.x.begin() + 1, line_.x.end() - 1}; }

 private:
  detail::Polyline line_;
};

detail::Polyline checked_cdf(std::span<const double> types, std::span<const double> cdf) {
  if (types.size() != cdf.size()) {
    throw std::invalid_argument(fmt::format(
        "best_menu needs a CDF value for each type, not {} for {}", cdf.size(), types.size()));
  }
  constexpr double kRounding = 1e-9;  // as in a cumulative sum
  detail::Polyline line = {{0}, {0}};
  for (std::size_t i = 0; i < types.size(); ++i) {
    const bool is_end = types[i] == 0 || types[i] == 1;
    const bool advances = (types[i] > line.x.back() || (i == 0 && is_end)) && types[i] <= 1;
    const bool rises = cdf[i] >= line.y.back() - kRounding && cdf[i] <= 1 + kRounding;
    if (!advances || !rises || (is_end && std::abs(cdf[i] - types[i]) > kRounding)) {
      throw std::invalid_argument(
          fmt::format("best_menu needs increasing types and a CDF that goes from F(0) = 0 to "
                      "F(1) = 1 without falling, but point {} is F({}) = {}",
                      i + 1, types[i], cdf[i]));
    }
    if (types[i] > 0) line.add(types[i], is_end ? 1 : std::clamp(cdf[i], line.y.back(), 1.0));
  }
  if (line.x.back() < 1) line.add(1, 1);
  return line;
}

}  // namespace

Menu Shop::menu(std::vector<double> contracts) const {
  if (!detail::can_make_menu(contracts)) {
    throw std::invalid_argument(fmt::format(
        "a menu needs one or more contracts in (0, 1], not [{}]", fmt::join(contracts, ", ")));
  }
  std::ranges::sort(contracts);
  contracts.erase(std::unique(contracts.begin(), contracts.end()), contracts.end());

  return Menu(
      std::make_shared<detail::MenuData>(detail::MenuData{std::move(contracts), rules_.market}));
}

Menu Shop::best_menu(std::span<const double> types, std::span<const double> cdf) const {
  return menu(
      detail::best_menu(buyer(), std::make_shared<GivenCdf>(checked_cdf(types, cdf)), offers()));
}

void detail::allow_for(const Rules& period, Shop& shop) {
  shop.rules_.max_density = std::max(shop.rules_.max_density, period.max_density);
  shop.rules_.has_atoms |= period.has_atoms;
}

Shop detail::assuming(Shop shop, bool has_atoms) {
  shop.rules_.max_density = 1;
  shop.rules_.has_atoms = has_atoms;
  return shop;
}

void detail::MenuData::refuse(Count served) {
  throw std::invalid_argument(fmt::format(
      "the menu after {} buyers was moved from, or made by another market's shop", served));
}

}  // namespace contractlab
