#include "contractlab/models/distribution.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace contractlab {

double Distribution::max_density() const {
  return detail::search_max_density(*this, detail::quantile_points(*this, 256));
}

double Distribution::shortfall(double x) const {
  using Quadrature = boost::math::quadrature::gauss_kronrod<double, 31>;
  std::vector<double> ends = jumps();
  std::erase_if(ends, [x](double jump) { return jump >= x; });
  ends.push_back(x);
  double area = 0;
  double from = 0;
  for (const double to : ends) {
    area += Quadrature::integrate([this](double b) { return cdf(b); }, from, to, 12, 1e-12);
    from = to;
  }
  return area;
}

double Distribution::quantile(double probability) const {
  if (probability <= 0 || probability >= 1) return std::clamp(probability, 0.0, 1.0);
  std::uintmax_t iterations = 200;
  const auto [low, high] = boost::math::tools::toms748_solve(
      [&](double x) { return cdf(x) - probability; }, 0.0, 1.0, -probability, 1 - probability,
      [](double a, double b) { return b - a < 1e-14; }, iterations);
  return (low + high) / 2;
}

namespace detail {

double search_max_density(const Distribution& distribution, std::vector<double> points, int grid) {
  constexpr double kBesideJump = 1e-13;
  for (int i = 0; i <= grid; ++i) points.push_back(static_cast<double>(i) / grid);
  for (const double jump : distribution.jumps()) {
    points.push_back(std::max(0.0, jump - kBesideJump));
    points.push_back(std::min(1.0, jump + kBesideJump));
  }
  std::ranges::sort(points);
  const auto coincide = [](double a, double b) { return b - a < kBesideJump / 4; };
  points.erase(std::unique(points.begin(), points.end(), coincide), points.end());

  std::vector<double> heights(points.size());
  std::ranges::transform(points, heights.begin(),
                         [&](double x) { return distribution.density(x); });
  double highest = std::ranges::max(heights);
  for (std::size_t i = 0; i < points.size() && std::isfinite(highest); ++i) {
    const std::size_t left = i == 0 ? 0 : i - 1;
    const std::size_t right = std::min(i + 1, points.size() - 1);
    if (heights[i] < heights[left] || heights[i] < heights[right]) continue;
    if (heights[left] == heights[right] && heights[left] == heights[i]) continue;
    const auto depth = [&](double share) {
      return -distribution.density(std::lerp(points[left], points[right], share));
    };
    highest = std::max(highest, -boost::math::tools::brent_find_minima(depth, 0.0, 1.0, 26).second);
  }
  return highest;
}

std::vector<double> quantile_points(const Distribution& distribution, int parts) {
  std::vector<double> points;
  for (int i = 1; i < parts; ++i) {
    points.push_back(distribution.quantile(static_cast<double>(i) / parts));
  }
  return points;
}

}  // namespace detail
}  // namespace contractlab
