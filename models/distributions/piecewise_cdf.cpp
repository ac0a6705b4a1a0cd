#include "contractlab/models/distributions/piecewise_cdf.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/rational.hpp>

namespace contractlab::detail {
namespace {

// A narrower piece may hold a corner, where the slope of a polynomial overshoots.
constexpr double kNarrowPiece = 1e-5;
// Less than this, between two pieces, is rounding.
constexpr double kLeastAtom = 1e-11;

std::vector<double> edges_inside(const CdfTable& table, double top) {
  std::vector<double> edges;
  for (std::size_t i = 1; table.edges[i] / top < 1 - kOnAtom; ++i) {
    edges.push_back(table.edges[i] / top);
  }
  return edges;
}

}  // namespace

double PiecewiseCdf::Piece::cdf(double x) const {
  const double value = boost::math::tools::evaluate_polynomial(powers.data(), place(x), kNodes);
  return std::min(std::max(value, values.low), values.high);
}

double PiecewiseCdf::Piece::density(double x) const {
  if (width() < kNarrowPiece) return (values.high - values.low) / width();
  const double t = place(x);
  double slope = 0;
  for (std::size_t k = kNodes - 1; k > 0; --k) {
    slope = slope * t + static_cast<double>(k) * powers[k];
  }
  return std::max(0.0, 2 * slope / width());
}

double PiecewiseCdf::Piece::area(double x) const {
  const auto integral = [this](double t) {
    double sum = 0;
    for (std::size_t k = kNodes; k > 0; --k) {
      sum = (sum + powers[k - 1] / static_cast<double>(k)) * t;
    }
    return sum;
  };
  return (integral(place(x)) - integral(-1)) * width() / 2;
}

PiecewiseCdf::PiecewiseCdf(const CdfTable& table, double top)
    : inner_edges_(edges_inside(table, top)) {
  pieces_.reserve(inner_edges_.points().size() + 1);
  double area = 0;
  for (std::size_t i = 0; i <= inner_edges_.points().size(); ++i) {
    const AtNodes& values = table.pieces[i];
    const Piece piece = {{table.edges[i] / top, table.edges[i + 1] / top},
                         {values.front(), values.back()},
                         interpolating_polynomial(values),
                         area};
    area += piece.area(piece.types.high);
    pieces_.push_back(piece);
  }
  find_atoms_and_jumps();
  max_density_ = find_max_density();
}

double PiecewiseCdf::cdf(double x) const {
  if (x <= 0 || reaches_top(x)) return x <= 0 ? 0 : 1;
  return piece_at(x).cdf(x);
}

double PiecewiseCdf::shortfall(double x) const {
  const Piece& piece = piece_at(x);
  return piece.area_below + piece.area(x);
}

void PiecewiseCdf::find_atoms_and_jumps() {
  if (pieces_.front().values.low > 0) atoms_.push_back({0, pieces_.front().values.low});
  for (std::size_t i = 1; i < pieces_.size(); ++i) {
    const double edge = pieces_[i].types.low;
    const double step = pieces_[i].values.low - pieces_[i - 1].values.high;
    const double before = pieces_[i - 1].density(edge);
    const bool has_corner = std::abs(pieces_[i].density(edge) - before) > 1e-3 * (1 + before);
    if (step > kLeastAtom) atoms_.push_back({edge, step});
    if (step > kLeastAtom || has_corner) jumps_.push_back(edge);
  }
  const double above = 1 - cdf(kBelowTop);
  if (above > 0) atoms_.push_back({.type = 1, .share = above, .is_capped = true});
}

double PiecewiseCdf::find_max_density() const {
  constexpr double kUnbounded = std::numeric_limits<double>::infinity();
  constexpr double kLeastRise = 1e-10;  // below which a slope is mostly rounding
  if (std::ranges::any_of(atoms_, &Atom::is_inside)) return kUnbounded;
  const auto mean_density = [](const Piece& piece) {
    const double rise = piece.values.high - piece.values.low;
    return rise > kLeastRise ? rise / piece.width() : 0;
  };
  double steepest = 0;
  double steepest_tiny = 0;
  for (const Piece& piece : pieces_) {
    double& most = piece.width() < 1e-8 ? steepest_tiny : steepest;
    most = std::max(most, mean_density(piece));
  }
  if (steepest_tiny > 1.1 * steepest) return kUnbounded;  // it still grows as the pieces shrink

  // The density changes little over a piece, so its peak lies in one of the steepest.
  double highest = steepest;
  for (const Piece& piece : pieces_) {
    if (mean_density(piece) <= 0.8 * steepest || piece.width() < kNarrowPiece) continue;
    const auto depth = [&](double share) {
      return -piece.density(std::lerp(piece.types.low, std::min(piece.types.high, 1.0), share));
    };
    const double at_ends = -std::min(depth(0), depth(1));
    const bool has_peak = -std::min({depth(0.01), depth(0.5), depth(0.99)}) > at_ends * (1 + 1e-9);
    highest = std::max(
        highest,
        has_peak ? -boost::math::tools::brent_find_minima(depth, 0.0, 1.0, 20).second : at_ends);
  }
  return highest;
}

// A normal hump with the least smooth deviation is about this high, and needs pieces this narrow.
bool PiecewiseCdf::is_smooth() const {
  const auto is_wide = [](const Piece& piece) { return piece.width() > kNarrowestHump / 8; };
  return jumps_.empty() && max_density_ < 0.4 / kNarrowestHump &&
         std::ranges::all_of(pieces_, is_wide);
}

}  // namespace contractlab::detail
