#include "contractlab/models/features/noise.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <span>

#include <boost/math/tools/toms748_solve.hpp>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/normal.hpp"

namespace contractlab::detail {
namespace {

using enum Noise::Shape;

// Beyond these many scales a tail would underflow, so it is held there.
constexpr double kNormalReach = 35;
constexpr double kLogisticReach = 600;

// As multiples of its scale.
std::vector<double> knots_of(const Noise::Part& part) {
  std::vector<double> knots = {0, 1};
  if (part.is_smooth()) {
    const double step = part.shape == kNormal ? 0.25 : 0.6;
    for (int i = -40; i <= 40; ++i) knots.push_back(step * i);
  } else if (part.table) {
    std::ranges::copy(part.table->jumps(), std::back_inserter(knots));
    std::ranges::copy(quantile_points(*part.table, 256), std::back_inserter(knots));
    for (const Atom& atom : atoms_of(*part.table)) knots.push_back(atom.type);
    for (int i = 1; i < 256; ++i) knots.push_back(i / 256.0);
  }
  return knots;
}

}  // namespace

double Noise::Part::share(double z) const {
  if (shape == kAtom) return z <= location + kOnAtom ? 1 : 0;
  const double x = (z - location) / scale;
  if (shape == kNormal) return normal_cdf(-x);
  if (shape == kLogistic) return 1 / (1 + std::exp(x));
  if (x <= 0 || x >= 1) return x <= 0 ? 1 : 0;
  return 1 - (table ? table->cdf(x) : x);
}

Noise::Noise() : Noise(std::vector<Part>{{kAtom, 0, 0}}) {}

Noise::Noise(std::vector<Part> parts) : parts_(std::move(parts)) {
  std::erase_if(parts_, [](const Part& part) { return part.weight == 0; });
  double total = 0;
  for (const Part& part : parts_) total += part.weight;
  for (Part& part : parts_) part.weight /= total;
  if (parts_.size() > 1 || !parts_[0].is_smooth()) find_knots();
}

Noise Noise::divided_by(double unit) const {
  std::vector<Part> parts = parts_;
  for (Part& part : parts) {
    part.location /= unit;
    part.scale /= unit;
  }
  return Noise(std::move(parts));
}

Noise::At Noise::Part::at(double z) const {
  const double x = (z - location) / scale;
  if (is_smooth()) {
    const double far = std::min(std::abs(x), shape == kNormal ? kNormalReach : kLogisticReach);
    const double tail = shape == kNormal ? normal_cdf(-far) : 1 / (1 + std::exp(far));
    const double height = shape == kNormal ? std::exp(-far * far / 2) *
                                                 (std::numbers::inv_sqrtpi / std::numbers::sqrt2)
                                           : tail * (1 - tail);
    return {x > 0 ? tail : 1 - tail, x > 0 ? 1 - tail : tail, height / scale};
  }
  const double above = share(z);
  if (shape == kAtom || x < 0 || x > 1) return {above, 1 - above, 0};
  return {above, 1 - above, (table ? table->density(x) : 1) / scale};
}

double Noise::share(double z) const {
  if (parts_.size() == 1) return parts_[0].share(z);
  double sum = 0;
  for (const Part& part : parts_) sum += part.weight * part.share(z);
  return std::min(sum, 1.0);
}

Noise::At Noise::at(double z) const {
  if (parts_.size() == 1) return parts_[0].at(z);
  At sum = {};
  for (const Part& part : parts_) {
    const At own = part.at(z);
    sum.share += part.weight * own.share;
    sum.below += part.weight * own.below;
    sum.density += part.weight * own.density;
  }
  return sum;
}

double Noise::max_density() const {
  double bound = 0;
  for (const Part& part : parts_) {
    if (part.shape == kAtom) return std::numeric_limits<double>::infinity();
    bound += part.weight *
             (part.table ? part.table->max_density() / part.scale : part.at(part.location).density);
  }
  return bound;
}

void Noise::find_knots() {
  constexpr double kBeside = 1e-12;
  std::vector<double> places;
  for (const Part& part : parts_) {
    for (const double x : knots_of(part)) places.push_back(part.location + x * part.scale);
  }
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  for (const double z : places) knots_.push_back({z, share(z), at(z - kBeside), at(z + kBeside)});
}

// The margin peaks where price - cost = share / density, and the gap between those two rises with
// the price. Newton's method finds its zero, and bisection takes over where that strays.
double Noise::climb(double mean, double cost) const {
  constexpr double kLastStep = 1e-5;  // in scales; the error after it is about its square
  const Part& part = parts_[0];
  Interval range = {std::min(cost, 1.0), 1};
  double price = std::clamp(std::max(mean, cost + part.scale), range.low, 1.0);
  for (bool has_tried_top = false; range.high - range.low > kLowestPrice;) {
    has_tried_top |= price == 1;
    const double x = (price - mean - part.location) / part.scale;
    const At here = part.at(price - mean);
    const double ratio = here.share / here.density;
    const double bend = part.shape == kNormal ? x : here.below - here.share;
    const double gap = price - cost - ratio;
    (gap > 0 ? range.high : range.low) = price;
    const double step = -gap / std::max(1.0, 2 - ratio * bend / part.scale);
    if (std::abs(step) < kLastStep * part.scale) return std::min(price + step, 1.0);
    // Far below the mean the ratio is exponential, and Newton's steps would be too short.
    const bool strays = !(price + step > range.low && price + step < range.high) || ratio > 1e3;
    price = !strays                               ? price + step
            : price + step >= 1 && !has_tried_top ? 1
                                                  : (range.low + range.high) / 2;
  }
  return range.high;
}

// NOLINTNEXTLINE(misc-no-recursion): each call halves the gap
void Noise::find_peaks(const Knot& from, const Knot& to, double mean, double cost,
                       BestPrice& best) const {
  constexpr double kNegligible = 1e-11;
  const auto margin = [&](double z) { return mean + z - cost; };
  if (margin(to.z) * from.after.share <= best.value) return;
  const auto slope = [&](double z, const At& at) { return at.share - margin(z) * at.density; };
  const double rise = slope(from.z, from.after);
  const double fall = slope(to.z, to.before);

  // A slope that is near 0 and turns may hide a peak and a trough. The mean slope shows how much it
  // bends, and a part of the buyers in the gap allows for two bends that cancel.
  const double width = to.z - from.z;
  const double gain = margin(to.z) * to.before.share - margin(from.z) * from.after.share;
  const double doubt =
      8 * std::abs(gain / width - (rise + fall) / 2) + (from.after.share - to.before.share) / 8;
  if (std::abs(rise - fall) < doubt && std::min(std::abs(rise), std::abs(fall)) < doubt &&
      doubt * width > kNegligible) {
    const double z = from.z + width / 2;
    const At here = at(z);
    const Knot middle = {z, here.share, here, here};
    find_peaks(from, middle, mean, cost, best);
    find_peaks(middle, to, mean, cost, best);
  } else if (rise > 0 && fall <= 0) {
    std::uintmax_t iterations = 50;
    const auto [low, high] = boost::math::tools::toms748_solve(
        [&](double z) { return slope(z, at(z)); }, from.z, to.z, rise, fall,
        [&](double a, double b) { return b - a < 1e-9 * width; }, iterations);
    const BestPrice peak = valued(std::max(kLowestPrice, mean + (low + high) / 2), mean, cost);
    if (peak.value > best.value) best = peak;
  }
}

Noise::BestPrice Noise::best_price(double mean, double cost) const {
  if (knots_.empty()) return valued(climb(mean, cost), mean, cost);

  BestPrice best = valued(1, mean, cost);
  const double top = 1 - mean;
  const auto past = std::ranges::lower_bound(knots_, top, {}, &Knot::z);
  for (const Knot& knot : std::span(knots_.begin(), past)) {
    const double value = (mean + knot.z - cost) * knot.share;
    if (value > best.value && mean + knot.z > 0) best = {mean + knot.z, value};
  }
  for (auto knot = knots_.begin(); knot < past && knot + 1 < knots_.end(); ++knot) {
    if (knot[1].z < top) {
      find_peaks(*knot, knot[1], mean, cost, best);
    } else {
      find_peaks(*knot, {top, 0, at(top), {}}, mean, cost, best);
    }
  }
  return best;
}

}  // namespace contractlab::detail
