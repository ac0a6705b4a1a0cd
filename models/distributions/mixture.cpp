#include "contractlab/models/distributions/mixture.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <utility>

namespace contractlab::detail {

Mixture::Mixture(std::vector<Part> parts) : parts_(std::move(parts)) {
  for (const Part& part : parts_) total_ += part.weight;
}

bool Mixture::is_smooth() const {
  return std::ranges::all_of(parts_,
                             [](const Part& part) { return detail::is_smooth(*part.shape); });
}

double Mixture::max_density() const {
  constexpr int kSmoothGrid = 160;  // four points to the narrowest hump's deviation
  if (is_smooth()) return search_max_density(*this, {}, kSmoothGrid);
  std::vector<double> points;
  for (const Part& part : parts_) {
    if (std::isinf(part.shape->max_density())) return std::numeric_limits<double>::infinity();
    std::ranges::copy(quantile_points(*part.shape, 32), std::back_inserter(points));
  }
  return search_max_density(*this, std::move(points));
}

std::vector<double> Mixture::jumps() const {
  std::vector<double> points;
  for (const Part& part : parts_) {
    const std::vector<double> own = part.shape->jumps();
    const auto added = points.insert(points.end(), own.begin(), own.end());
    std::inplace_merge(points.begin(), added, points.end());
  }
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

std::vector<Atom> Mixture::atoms() const {
  std::vector<Atom> all;
  for (const Part& part : parts_) {
    for (Atom atom : atoms_of(*part.shape)) {
      atom.share *= part.weight / total_;
      all.push_back(atom);
    }
  }
  std::ranges::stable_sort(all, {}, &Atom::type);
  return all;
}

std::optional<Interval> Mixture::units() const {
  std::optional<Interval> shared;
  for (const Part& part : parts_) {
    const std::optional<Interval> own = part.shape->units();
    if (own && shared && *own != *shared) return {};
    if (own) shared = own;
  }
  return shared;
}

}  // namespace contractlab::detail
