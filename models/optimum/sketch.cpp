#include "contractlab/models/optimum/sketch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace contractlab::detail {
namespace {

constexpr double kError = 2e-8;
constexpr int kParts = 4;  // of a split piece
constexpr double kNarrowest = 1e-9;
// Here the slope of a Hermite cubic is most wrong, by about three times the most that it is.
constexpr double kProbe = 0.2113;

}  // namespace

Sketch::Sketch(const Distribution& exact, const std::vector<double>& jumps, bool is_smooth)
    : exact_(&exact), jumps_(&jumps), is_smooth_(is_smooth), error_(kError) {
  pieces_.reserve(kPieces);
  add_pieces(0, 1.0 / kPieces, kPieces);
}

void Sketch::add_pieces(double from, double width, int count) const {
  const auto slope_at = [&](double place) { return exact_->density(from + place * width) * width; };
  double low = exact_->cdf(from);
  double low_slope = slope_at(0);
  for (int i = 0; i < count; ++i) {
    const double end = from + (i + 1) * width;
    const double high = exact_->cdf(end);
    const double high_slope = slope_at(i + 1);
    const double square = 3 * (high - low) - 2 * low_slope - high_slope;
    const double cube = low_slope + high_slope - 2 * (high - low);
    const double miss =
        low_slope + kProbe * (2 * square + 3 * kProbe * cube) - slope_at(i + kProbe);
    Piece piece = {{low, low_slope, square, cube}};
    const auto jump = std::ranges::lower_bound(*jumps_, end - width);
    if (jump != jumps_->end() && *jump <= end) {
      piece.form = Piece::Form::kExact;
    } else if (is_smooth_) {
      error_ = std::max(error_, std::abs(miss));
    } else if (!(std::abs(miss) <= kError)) {
      piece.form = width < kNarrowest ? Piece::Form::kExact : Piece::Form::kSplit;
    }
    pieces_.push_back(piece);
    low = high;
    low_slope = high_slope;
  }
}

// Widths are powers of two, so shares and starts are exact.
double Sketch::cdf_in_detail(double x, std::size_t index, double share) const {
  double width = 1.0 / kPieces;
  while (pieces_[index].form == Piece::Form::kSplit) {
    if (pieces_[index].first_part == 0) {
      pieces_[index].first_part = pieces_.size();
      add_pieces(x - share * width, width / kParts, kParts);
    }
    const int part = std::min(static_cast<int>(share * kParts), kParts - 1);
    index = pieces_[index].first_part + part;
    share = share * kParts - part;
    width /= kParts;
  }
  const bool is_cubic = pieces_[index].form == Piece::Form::kCubic;
  finest_detail_ = std::min(finest_detail_, is_cubic ? width * kPieces : 0);
  return is_cubic ? pieces_[index].at(share) : exact_->cdf(x);
}

double Sketch::take_finest_detail() const { return std::exchange(finest_detail_, 1); }

}  // namespace contractlab::detail
