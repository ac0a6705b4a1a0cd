#include "contractlab/models/distributions/taylor_cdf.hpp"

#include <cmath>

namespace contractlab::detail {
namespace {

// Of the last two terms, over all pieces. The terms left out are some thousand times smaller.
constexpr double kLargestLastTerms = 5e-13;
// A piece with less is made straight, since its series may not have converged.
constexpr double kNegligibleMass = 1e-19;

// Kahan's sum, whose error does not grow with the number of terms.
class Sum {
 public:
  void add(double term) {
    const double corrected = term - lost_;
    const double sum = sum_ + corrected;
    lost_ = (sum - sum_) - corrected;
    sum_ = sum;
  }
  double plus(double term) const { return sum_ + (term - lost_); }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

}  // namespace

std::optional<TaylorCdf> TaylorCdf::integrate(const Shape& shape, int pieces) {
  TaylorCdf table;
  table.pieces_in_one_ = pieces;
  table.first_piece_ = static_cast<int>(shape.margin * pieces);
  table.pieces_.reserve(pieces);
  table.edges_.reserve(pieces + 1);
  const double radius = 0.5 / pieces;
  Series integrating = {};
  for (std::size_t k = 0; k < kTerms; ++k) integrating[k] = radius / static_cast<double>(k + 1);

  Sum mass;
  mass.add(shape.mass_below);
  table.edges_.push_back(shape.mass_below);
  double last_terms = 0;
  for (int i = table.first_piece_; i < pieces - table.first_piece_; ++i) {
    Series terms = shape.expand((2 * i + 1) * radius, radius);
    last_terms += radius * (std::abs(terms[kTerms - 2]) + std::abs(terms[kTerms - 1]));
    double even = 0;
    double odd = 0;
    for (std::size_t k = kTerms; k > 0; k -= 2) {
      terms[k - 2] *= integrating[k - 2];
      terms[k - 1] *= integrating[k - 1];
      even += terms[k - 2];
      odd += terms[k - 1];
    }
    table.pieces_.push_back({mass.plus(even - odd), terms});
    mass.add(2 * even);
    table.edges_.push_back(std::max(table.edges_.back(), mass.plus(0)));
  }
  const double total = std::max(table.edges_.back(), mass.plus(shape.mass_above));
  if (!(last_terms < kLargestLastTerms * total) || !std::isfinite(total)) return {};

  table.total_mass_ = total;
  for (double& edge : table.edges_) edge /= total;
  for (std::size_t i = 0; i < table.pieces_.size(); ++i) {
    Piece& piece = table.pieces_[i];
    piece.middle /= total;
    for (double& term : piece.terms) term *= 1 / total;
    if (piece.terms[0] > kNegligibleMass) continue;
    const double half = (table.edges_[i + 1] - table.edges_[i]) / 2;
    piece = {table.edges_[i] + half, {half}};
  }
  return table;
}

}  // namespace contractlab::detail
