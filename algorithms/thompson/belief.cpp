#include "contractlab/algorithms/thompson/belief.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <boost/random/normal_distribution.hpp>

namespace contractlab::detail::thompson {
namespace {

// Readings this close are at one place, and none is surer than rounding allows.
constexpr double kSamePlace = 1e-11;
constexpr double kLeastVariance = 1e-26;
// Two readings become one if the curve can bend between them by only this share of their variance.
constexpr double kNegligibleBend = 0.3;
// The share of a bend among merged readings that counts as their error.
constexpr double kBendAsError = 0.3;
constexpr double kFirstSlopeVariance = 100;

// A gap grows rougher while the disagreement across it is a surprise, and otherwise smoother.
constexpr double kSurprise = 8;
constexpr double kFastestRoughening = 8;
constexpr double kSmoothing = 0.95;
constexpr double kRoughest = 1e36;  // allows a cliff within kSamePlace

// One corner suggests others that are not yet found. So the least roughness, which starts at its
// highest, rises while a gap disagrees by more than chance explains. It falls until one is sure.
constexpr double kLikelyCorner = 20;
constexpr double kSureCorner = 40;
constexpr Interval kLeastRoughness = {1, 1000};
constexpr double kRiseAtCorner = 1.5;
constexpr double kFallOtherwise = 0.965;
// A corner is also likely in a gap that is this many times rougher than the least.
constexpr double kJaggedRoughness = 300;
// The slope of a window's share is a difference of two densities, and its peaks are narrower.
constexpr double kRougherUnlessRising = 4;
// A rougher gap is drawn straight. No reading can resolve a jump, so a cubic would overshoot beside
// it for ever, and each such draw would put an item on its wrong side.
constexpr double kRoughnessOfJump = 1e6;

// The nearest values that never fall, in weighted least squares, by pooling adjacent violators.
void make_rising(std::vector<double>& values, const std::vector<double>& weights) {
  if (std::ranges::is_sorted(values)) return;
  struct Pool {
    double value;
    double weight;
    std::size_t first;
  };
  std::vector<Pool> pools;
  pools.reserve(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    Pool pool = {values[i], weights[i], i};
    for (; !pools.empty() && pools.back().value > pool.value; pools.pop_back()) {
      const Pool& before = pools.back();
      const double weight = before.weight + pool.weight;
      pool = {(before.weight * before.value + pool.weight * pool.value) / weight, weight,
              before.first};
    }
    pools.push_back(pool);
  }
  for (std::size_t i = values.size(); i-- > 0;) {
    if (i < pools.back().first) pools.pop_back();
    values[i] = pools.back().value;
  }
}

}  // namespace

Belief::Belief(std::vector<Knot> ends, bool rises)
    : knots_(std::move(ends)), rises_(rises), least_roughness_(kLeastRoughness.high) {}

Belief Belief::of_cdf() { return {{{0, 0, kLeastVariance}, {1, 1, kLeastVariance}}, true}; }

Belief Belief::of_curve(Interval domain, double height, bool may_jump, double scale) {
  Belief belief({{domain.low, height, scale * scale}, {domain.high, height, scale * scale}}, false);
  belief.scale_ = scale;
  belief.may_jump_ = may_jump;
  return belief;
}

std::size_t Belief::gap_at(double x) const {
  const auto inner = knots_.begin() + 1;
  return std::ranges::upper_bound(inner, knots_.end() - 1, x, {}, &Knot::x) - inner;
}

void Belief::read(double x, Count counted, Count buyers) {
  const auto size = static_cast<double>(buyers);
  const auto hits = static_cast<double>(counted);
  const double variance =
      std::max(kLeastVariance, (hits + 1) * (size - hits + 1) / ((size + 2) * (size + 2) * size));
  x = std::clamp(x, knots_.front().x, knots_.back().x);
  std::size_t gap = gap_at(x);
  knots_.insert(knots_.begin() + static_cast<std::ptrdiff_t>(gap) + 1,
                {.x = x,
                 .reading = hits / size,
                 .variance = variance,
                 .roughness = knots_[gap].roughness,
                 .noise = std::sqrt(variance)});
  if (can_merge(gap)) {
    merge(gap);
  } else {
    ++gap;
  }
  if (gap + 1 < knots_.size() && can_merge(gap)) merge(gap);
}

bool Belief::can_merge(std::size_t gap) const {
  if (knots_.size() == 2) return false;
  const double apart = width(gap);
  if (apart < kSamePlace) return true;
  if (gap == 0 || gap + 2 == knots_.size()) return false;  // the ends stay put
  const Knot& a = knots_[gap];
  const Knot& b = knots_[gap + 1];
  const double variance = a.variance + b.variance;
  const double rise = b.reading - a.reading;
  return a.roughness * apart * apart * apart < kNegligibleBend * variance &&
         rise * rise < 9 * variance;
}

// On a straight line, the weighted mean of two readings is a reading at their weighted mean place.
void Belief::merge(std::size_t gap) {
  Knot& a = knots_[gap];
  const Knot& b = knots_[gap + 1];
  const double share = a.variance / (a.variance + b.variance);
  const double apart = width(gap);
  a.spread += share * (b.spread - a.spread + (1 - share) * apart * apart);
  if (gap > 0) a.x = gap + 2 == knots_.size() ? b.x : a.x + share * apart;
  a.reading += share * (b.reading - a.reading);
  a.variance = std::max(share * b.variance, kLeastVariance);
  a.noise = std::min(a.noise, b.noise);
  a.roughness = b.roughness;
  knots_.erase(knots_.begin() + static_cast<std::ptrdiff_t>(gap) + 1);
}

// Readings that were merged across an unknown corner are off the curve. Were their knot still
// trusted, later readings beside it would show a cliff, and no menu would ever be tried beyond.
void Belief::distrust_wide_knots() {
  for (std::size_t gap = 0; gap + 1 < knots_.size(); ++gap) {
    const double apart = width(gap);
    const double turn = kBendAsError * knots_[gap].roughness * apart;
    for (Knot* knot : {&knots_[gap], &knots_[gap + 1]}) {
      if (apart * apart >= knot->spread) continue;
      knot->variance = std::max(knot->variance, std::min(1.0, turn * knot->spread));
    }
  }
}

double Belief::doubt(double x) const {
  const std::size_t gap = gap_at(x);
  const Knot& a = knots_[gap];
  const Knot& b = knots_[gap + 1];
  const double sure_rise = std::abs(b.reading - a.reading) - 2 * std::sqrt(a.variance + b.variance);
  const double steepness = scale_ + std::max(0.0, sure_rise) / width(gap);
  return std::min(steepness * (x - a.x) + a.noise, steepness * (b.x - x) + b.noise);
}

// Every gap is judged before any is changed, or the first place that could hold a corner would keep
// it for good.
void Belief::update() {
  distrust_wide_knots();
  const double least = least_roughness();
  knots_.back().from_right = first_tangent(knots_.back());
  for (std::size_t i = knots_.size() - 1; i-- > 0;) {
    Knot& knot = knots_[i];
    knot.roughness = std::clamp(knot.roughness * knot.roughening, least, kRoughest);
    knot.from_right = knots_[i + 1].from_right.ahead(width(i), knot.roughness);
    knot.from_right.read(knot.reading, knot.variance);
  }

  double widest = 0;
  knots_.front().from_left = first_tangent(knots_.front());
  for (std::size_t i = 0; i + 1 < knots_.size(); ++i) {
    Knot& knot = knots_[i];
    Knot& next = knots_[i + 1];
    next.from_left = knot.from_left.ahead(width(i), knot.roughness);
    const double apart = disagreement(next.from_left, next.from_right.mirrored());
    knot.roughening =
        apart > kSurprise ? std::min(apart / kSurprise, kFastestRoughening) : kSmoothing;
    widest = std::max(widest, apart);
    next.from_left.read(next.reading, next.variance);
  }
  for (Knot& knot : knots_) {
    knot.noise =
        std::sqrt(std::min(knot.from_left.height_variance, knot.from_right.height_variance));
  }
  has_corner_ = has_corner_ || widest > kSureCorner;
  least_roughness_ *= widest > kLikelyCorner ? kRiseAtCorner : has_corner_ ? 1 : kFallOtherwise;
  least_roughness_ = std::clamp(least_roughness_, kLeastRoughness.low, kLeastRoughness.high);
}

double Belief::least_roughness() const {
  return least_roughness_ * (rises_ ? 1 : kRougherUnlessRising) * scale_ * scale_;
}

Tangent Belief::first_tangent(const Knot& knot) const {
  return {knot.reading, 0, knot.variance, 0, kFirstSlopeVariance * scale_ * scale_};
}

bool Belief::is_jagged() const {
  const double roughest = std::ranges::max_element(knots_, {}, &Knot::roughness)->roughness;
  return has_corner_ || roughest > kJaggedRoughness * least_roughness();
}

// The belief at a knot, once the height and the slope at the next one are known.
Tangent Belief::given_next(std::size_t index, const Tangent& next) const {
  const Knot& knot = knots_[index];
  const double gap = width(index);
  const double turn = knot.roughness * gap;
  return combined(knot.from_left, {next.height - gap * next.slope, next.slope, turn * gap * gap / 3,
                                   -1.5 / gap, turn / 4});
}

void Belief::mean(Polyline& curve) {
  curve.x.resize(knots_.size());
  curve.y.resize(knots_.size());
  weights_.resize(knots_.size());
  Tangent here = knots_.back().from_left;
  for (std::size_t i = knots_.size(); i-- > 0;) {
    if (i + 1 < knots_.size()) here = given_next(i, here);
    curve.x[i] = knots_[i].x;
    curve.y[i] = here.height;
    weights_[i] = 1 / knots_[i].variance;
  }
  keep_possible(curve);
}

void Belief::optimistic_mean(const Polyline& mean, double deviations, Polyline& curve) {
  curve = mean;
  weights_.clear();
  for (std::size_t i = 0; i < knots_.size(); ++i) {
    curve.y[i] += (rises_ ? -deviations : deviations) * knots_[i].noise;
    weights_.push_back(1 / knots_[i].variance);
  }
  keep_possible(curve);
}

// Sampling runs from right to left. The curve has a point at each knot, and some in each gap.
void Belief::draw(RandomStream& random, Polyline& curve) {
  boost::random::normal_distribution<double> normal;
  const auto drawn_from = [&](Tangent belief) {
    const double shift = std::sqrt(belief.height_variance) * normal(random);
    belief.height += shift;
    belief.slope += belief.lean * shift + std::sqrt(belief.slope_variance) * normal(random);
    return belief;
  };
  curve.clear();
  weights_.clear();
  Tangent right = drawn_from(knots_.back().from_left);
  for (std::size_t i = knots_.size() - 1;; --i) {
    curve.add(knots_[i].x, right.height);
    weights_.push_back(1 / knots_[i].variance);
    if (i == 0) break;

    // Between two tangents, the mean is the cubic that meets both.
    const Knot& knot = knots_[i - 1];
    const Tangent left = drawn_from(given_next(i - 1, right));
    const double gap = width(i - 1);
    const double noise = normal(random);
    const auto add = [&](double u) {
      const double bulge = gap * u * (1 - u);
      curve.add(knot.x + u * gap, left.height + (right.height - left.height) * u * u * (3 - 2 * u) +
                                      bulge * ((1 - u) * left.slope - u * right.slope +
                                               noise * std::sqrt(knot.roughness * bulge / 3)));
      weights_.push_back(1);
    };
    if (may_jump_ && knot.roughness > kRoughnessOfJump) {
      right = left;
      continue;
    }
    // Beside close readings, a long chord would hide a slope that they show.
    const double luck = random.uniform();
    const double near = 1e-3 + 0.25 * luck * luck * luck;
    if (i + 1 == knots_.size() || gap > 2 * width(i)) add(1 - near);
    add(0.3 + 0.4 * luck);
    if (i == 1 || gap > 2 * width(i - 2)) add(near);
    right = left;
  }
  std::ranges::reverse(curve.x);
  std::ranges::reverse(curve.y);
  std::ranges::reverse(weights_);
  keep_possible(curve);
}

void Belief::keep_possible(Polyline& curve) const {
  if (rises_) make_rising(curve.y, weights_);
  for (double& height : curve.y) height = std::clamp(height, 0.0, 1.0);
}

}  // namespace contractlab::detail::thompson
