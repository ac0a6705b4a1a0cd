// Cohen, Lobel and Paes Leme (2020), for valuations with no noise.

#include <optional>

#include "contractlab/algorithms/contextual/contextual.hpp"

namespace contractlab::detail {
namespace {

// The coefficients that are still possible: centre + axes * v, for any v of length at most 1.
// Keeping the axes, and not their square, halves the digits that a thin ellipsoid needs.
class Ellipsoid {
 public:
  Ellipsoid(std::size_t size, double radius)
      : radius_(radius), centre_(size), axes_(size, centre_), seen_(size) {
    for (std::size_t i = 0; i < size; ++i) axes_[i][i] = radius;
  }

  // The valuations that it allows a buyer.
  Interval range(std::span<const double> features) {
    const double reach =
        look([&](std::span<const double> axis) { return predict(axis, features); });
    const double middle = predict(centre_, features);
    return {middle - reach, middle + reach};
  }

  // Keeps the half in which the buyer of the last range() is above the middle, or below it.
  void halve(bool is_above) {
    const auto size = static_cast<double>(centre_.size());
    reshape((is_above ? 1 : -1) / (size + 1), size / (size + 1), size * size / (size * size - 1));
    for (std::vector<double>& axis : axes_) trim(axis);
  }

 private:
  template <typename Project>
  double look(Project project) {
    for (std::size_t i = 0; i < axes_.size(); ++i) seen_[i] = project(axes_[i]);
    const double reach =
        std::sqrt(std::inner_product(seen_.begin(), seen_.end(), seen_.begin(), 0.0));
    for (double& each : seen_) each /= reach;
    return reach;
  }

  // Moves and scales it along the direction of the last look, and scales it across that.
  void reshape(double shift, double along, double across_squared) {
    const double across = centre_.size() > 1 ? std::sqrt(across_squared) : 0;
    for (std::size_t j = 0; j < centre_.size(); ++j) {
      double tip = 0;
      for (std::size_t i = 0; i < axes_.size(); ++i) tip += axes_[i][j] * seen_[i];
      centre_[j] += shift * tip;
      for (std::size_t i = 0; i < axes_.size(); ++i) {
        axes_[i][j] = across * axes_[i][j] + (along - across) * tip * seen_[i];
      }
    }
  }

  // A direction that no buyer has, as with one-hot features, would grow until rounding swamped the
  // others. So it is cut back to the first ball.
  void trim(const std::vector<double>& axis) {
    const auto size = static_cast<double>(centre_.size());
    const double length =
        std::sqrt(std::inner_product(axis.begin(), axis.end(), axis.begin(), 0.0));
    if (length < 8 * radius_ * size) return;
    const auto along = [&](std::span<const double> vector) {
      return std::inner_product(vector.begin(), vector.end(), axis.begin(), 0.0) / length;
    };
    const double offset = along(centre_);
    const double kept = (radius_ + std::abs(offset)) / look(along);
    std::abs(offset) > radius_
        ? reshape((offset < 0 ? 1 : -1) / (size + 1), size / (size + 1),
                  size * size / (size * size - 1))
        : reshape(0, kept * std::sqrt(size), size * (1 - kept * kept) / (size - 1));
  }

  double radius_;
  std::vector<double> centre_;
  std::vector<std::vector<double>> axes_;
  std::vector<double> seen_;
};

class EllipsoidSeller final : public OnePriceSeller {
 public:
  explicit EllipsoidSeller(const Parameters& keys)
      : radius_(keys.number("radius", {1e-6, 1e6}, 10)),
        growth_(keys.number("growth", {0, 1}, 0.1)) {
    if (keys.has("epsilon")) epsilon_ = keys.number("epsilon", {kNarrowest, 1});
  }

  Effort effort(const Shop& shop) const override {
    const auto horizon = static_cast<double>(shop.horizon());
    const double size = shop.dimension() + 1;
    return {growth_ > 0 ? (20 * size * size + 1 / growth_) * std::log(horizon) : horizon, 2e-5};
  }

 private:
  static constexpr double kNarrowest = 1e-11;

  void play(LiveShop& shop, RandomStream& /*random*/) const override {
    const double size = shop.dimension() + 1;
    const double epsilon =
        epsilon_.value_or(std::max(kNarrowest, size * size / static_cast<double>(shop.horizon())));
    Ellipsoid possible(shop.dimension() + 1, radius_);
    std::vector<double> prices;
    std::vector<std::size_t> tested;
    for (Count last_cut = 0; shop.is_open();) {
      const auto quiet = static_cast<double>(shop.served() - last_cut);
      const Arrivals arrivals =
          shop.arrive(std::max<Count>(1, static_cast<Count>(growth_ * quiet)));
      prices.clear();
      tested.clear();
      for (std::size_t kind = 0; kind < arrivals.buyers.size(); ++kind) {
        const auto [low, high] = possible.range(kind_at(shop, arrivals, kind));
        if (high - low > epsilon) tested.push_back(kind);
        prices.push_back(std::min(1.0, std::max({high - low > epsilon ? (low + high) / 2 : low,
                                                 shop.unit_cost(), kLowestPrice})));
      }
      const std::span<const Count> sold = shop.post_each(
          prices, tested.size() == prices.size() ? Phase::kExplore : Phase::kExploit);
      for (const std::size_t kind : tested) {
        const auto [low, high] = possible.range(kind_at(shop, arrivals, kind));
        const double middle = (low + high) / 2;
        // A limit on prices, or another cut, may have left the price on the wrong side of that.
        if (sold[kind] > 0 ? prices[kind] < middle : prices[kind] > middle) continue;
        possible.halve(sold[kind] > 0);
        last_cut = shop.served();
      }
    }
  }

  double radius_;
  double growth_;
  std::optional<double> epsilon_;
};

}  // namespace

void add_ellipsoid(Algorithms& kinds) {
  kinds.add(kind_of_seller<EllipsoidSeller>("ellipsoid",
                                            "cuts an ellipsoid of slopes, where there is no noise",
                                            {"epsilon", "radius", "growth"}));
}

}  // namespace contractlab::detail
