#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "contractlab/models/pair.hpp"

namespace contractlab::detail {

// A smooth CDF as polynomials on equal pieces of [0, 1], integrated once from the Taylor series of
// its density. It is right to a few roundings, and many times as fast as a special function.
class TaylorCdf {
 public:
  static constexpr std::size_t kTerms = 12;
  using Series = std::array<double, kTerms>;

  // A density, which need not be normalised.
  struct Shape {
    // Its series in t, at centre + t * radius.
    std::function<Series(double centre, double radius)> expand;
    double margin = 0;  // at each end, which the table leaves out; a whole number of pieces
    double mass_below = 0;
    double mass_above = 0;
  };

  // Nothing if the series converge too slowly on so many pieces, which is a power of two.
  static std::optional<TaylorCdf> integrate(const Shape& shape, int pieces);

  // Of the shape, over all of [0, 1].
  double total_mass() const { return total_mass_; }
  // The CDF at the two margins.
  double lowest() const { return edges_.front(); }
  double highest() const { return edges_.back(); }

  // For x from the lower margin up to, but not at, the upper one.
  double operator()(double x) const {
    const double place = x * pieces_in_one_;
    const auto whole = static_cast<int>(place);
    const std::size_t i = whole - first_piece_;
    const Piece& piece = pieces_[i];
    const double t = 2 * (place - whole) - 1;
    // The even and the odd terms are summed side by side, which halves the work.
    Pair sums = load_pair(&piece.terms[kTerms - 2]);
    for (std::size_t k = kTerms - 2; k > 0; k -= 2) {
      sums = sums * (t * t) + load_pair(&piece.terms[k - 2]);
    }
    return std::min(std::max(piece.middle + t * (sums[0] + t * sums[1]), edges_[i]), edges_[i + 1]);
  }

 private:
  struct Piece {
    double middle;  // the CDF at its centre
    Series terms;   // of t, t^2, ...
  };

  double pieces_in_one_ = 0;
  int first_piece_ = 0;
  double total_mass_ = 0;
  std::vector<Piece> pieces_;
  std::vector<double> edges_;  // the CDF at the pieces' ends
};

}  // namespace contractlab::detail
