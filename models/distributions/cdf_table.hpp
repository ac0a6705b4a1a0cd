#pragma once

// Any CDF as polynomials on pieces, which are as narrow as it needs.

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace contractlab::detail {

inline constexpr std::size_t kNodes = 9;
inline constexpr std::size_t kMostTablePieces = 20'000;

// One number for each Chebyshev point of a piece, from its lower end to its upper end.
using AtNodes = std::array<double, kNodes>;

// The Chebyshev points of [-1, 1].
inline constexpr AtNodes kNodePlaces = {
    -1, -0.9238795325112867, -0.7071067811865476, -0.3826834323650898,
    0,  0.3826834323650898,  0.7071067811865476,  0.9238795325112867,
    1};

// Where a piece begins higher than the last one ended, there is an atom.
struct CdfTable {
  std::vector<double> edges = {0};
  std::vector<AtNodes> pieces = {};
};

struct Curve {
  // Replaces the prices of many pieces by the curve's values, so that Python is called seldom.
  std::function<void(std::span<AtNodes>)> read;
  bool is_demand;  // the share of types above a price, and not below it
  double tolerance;
};

// From 0 to `top`. It throws a std::domain_error, which names a price, if the curve is not a
// number, leaves [0, 1], goes the wrong way or needs too many pieces.
CdfTable tabulate_cdf(const Curve& curve, double top);

// What the value at this node must be for all to lie on a polynomial of one degree less.
double value_from_other_nodes(const AtNodes& values, std::size_t node);

// The coefficients of the powers of t, in the polynomial that has these values at kNodePlaces.
AtNodes interpolating_polynomial(const AtNodes& values);

}  // namespace contractlab::detail
