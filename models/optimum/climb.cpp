#include "contractlab/models/optimum/climb.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include <boost/math/tools/toms748_solve.hpp>

#include "contractlab/models/buyers/affine_buyer.hpp"

namespace contractlab::detail {
namespace {

constexpr double kRoundingNoise = 1e-15;
constexpr int kMostRounds = 400;

double distance(const std::vector<double>& a, const std::vector<double>& b) {
  double farthest = 0;
  for (std::size_t k = 0; k < a.size(); ++k) farthest = std::max(farthest, std::abs(a[k] - b[k]));
  return farthest;
}

std::optional<double> nearest_within(const std::vector<double>& points, double x, double radius) {
  const auto next = std::ranges::lower_bound(points, x);
  const double above = next == points.end() ? radius + 1 : *next - x;
  const double below = next == points.begin() ? radius + 1 : x - *(next - 1);
  if (std::min(above, below) > radius) return {};
  return above < below ? *next : *(next - 1);
}

void tidy_candidates(std::vector<double>& candidates) {
  for (double& x : candidates) x = std::clamp(x, kFinestStep, 1.0);
  std::ranges::sort(candidates);
  candidates.erase(std::unique(candidates.begin(), candidates.end()), candidates.end());
}

// The contract within `radius` of `near` at which the boundary with `previous` has a corner, if it
// has one. The lines through two points on either side meet there.
std::optional<double> corner_near(const Buyer& buyer, double previous, double near, double radius) {
  if (near - 2 * radius <= previous || near + 2 * radius > 1) return {};
  const auto at = [&](int steps) { return buyer.boundary(previous, near + steps * radius); };
  const double left = at(-1);
  const double right = at(1);
  const double left_rise = left - at(-2);
  const double right_rise = at(2) - right;
  const double bend = right_rise - left_rise;
  const double smooth_bend = radius * (1e-3 + 100 * radius) + kRoundingNoise;
  if (std::abs(bend) < smooth_bend) return {};
  const double steps = (left + left_rise - right + right_rise) / bend;
  return std::abs(steps) <= 1 ? std::optional(near + steps * radius) : std::nullopt;
}

// A small lattice around each contract. A lattice alone would stall on a slanted ridge, so it gets
// the points that keep a boundary on a nearby jump or on a corner of its own, and those that carry
// on the last move.
void surround(const Buyer& buyer, const std::vector<double>& jumps,
              const std::vector<double>& centre, const std::vector<double>& earlier, double step,
              int aside, std::vector<Chain::Layer>& layers) {
  static const Chain::Layer nothing = {0};
  const bool may_have_corners = as_affine(buyer) == nullptr;
  layers.resize(centre.size());
  for (std::size_t k = 0; k < centre.size(); ++k) {
    Chain::Layer& layer = layers[k];
    layer.clear();
    layer.reserve(8 * aside);
    for (int i = -aside; i <= aside; ++i) layer.push_back(centre[k] + i * step);
    for (const double onward : {1.0, 3.0}) {
      layer.push_back(centre[k] + onward * (centre[k] - earlier[k]));
    }
    const double previous = k == 0 ? 0 : centre[k - 1];
    const auto ridge =
        previous < centre[k]
            ? nearest_within(jumps, buyer.boundary(previous, centre[k]), 2 * aside * step)
            : std::nullopt;
    if (ridge) {
      for (const double from : k == 0 ? nothing : layers[k - 1]) {
        if (const auto y = contract_with_boundary(buyer, from, *ridge)) layer.push_back(*y);
      }
    }
    if (k > 0 && may_have_corners && corner_near(buyer, previous, centre[k], aside * step)) {
      constexpr double kSteepest = 16;
      for (const double from : layers[k - 1]) {
        const double radius = aside * step + kSteepest * std::abs(from - previous);
        if (const auto y = corner_near(buyer, from, centre[k], radius)) layer.push_back(*y);
      }
    }
    tidy_candidates(layer);
  }
}

// Whether no bundle of the lattice can be told from the best by more than rounding.
bool is_flat(const Chain& lattice, double best) {
  for (std::size_t k = 0; k < lattice.layers().size(); ++k) {
    for (std::size_t i = 0; i < lattice.layers()[k].size(); ++i) {
      const double drop = best - lattice.through(k, i);
      if (std::isfinite(drop) && drop > 4 * kRoundingNoise * std::abs(best)) return false;
    }
  }
  return true;
}

}  // namespace

std::optional<double> contract_with_boundary(const Buyer& buyer, double previous, double type) {
  const double nearest = previous + kFinestStep;
  if (nearest >= 1) return {};
  const auto miss = [&](double y) { return buyer.boundary(previous, y) - type; };
  if (miss(nearest) * miss(1) >= 0) return {};
  std::uintmax_t iterations = 60;
  const auto close = [](double a, double b) { return b - a < kRoundingNoise; };
  return boost::math::tools::toms748_solve(miss, nearest, 1.0, close, iterations).first;
}

std::optional<Optimum> Climber::climb(const std::vector<double>& start, Steps steps,
                                      const std::vector<Optimum>& known) const {
  Optimum here = {-std::numeric_limits<double>::infinity(), start};
  std::vector<double> earlier = start;
  double step = steps.first;
  const int aside = steps.aside;
  Chain lattice;
  std::vector<Chain::Layer> layers;
  for (int round = 0; round < kMostRounds && (round == 0 || step > steps.finest); ++round) {
    surround(*buyer_, *jumps_, here.contracts, earlier, step, aside, layers);
    lattice.exchange_layers(terms_, layers);
    Optimum next = lattice.best_path();
    const bool rose = next.value > here.value + kRoundingNoise * std::abs(next.value);
    const double moved = rose ? distance(next.contracts, here.contracts) : 0;
    if (rose) earlier = std::exchange(here, std::move(next)).contracts;
    if (moved >= (aside - 0.5) * step) {
      step = std::min(steps.largest, 2 * step);
    } else {
      step /= rose ? 3 : 2 * aside;
    }

    const auto is_near = [&](const Optimum& maximum) {
      return maximum.value >= here.value && maximum.contracts.size() == start.size() &&
             distance(maximum.contracts, here.contracts) < steps.first / 4;
    };
    if (std::ranges::any_of(known, is_near)) return {};
    if (!rose && is_flat(lattice, here.value)) break;
  }
  return here;
}

}  // namespace contractlab::detail
