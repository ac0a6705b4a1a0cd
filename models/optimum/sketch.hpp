#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

// A CDF as cubic pieces, which are far cheaper than a special function. A piece that no cubic fits
// is split when it is first asked about; at a jump, the exact CDF answers. It refers to its
// arguments, and is for one thread only. A sketch of a smooth distribution splits no piece.
class Sketch final : public Distribution {
 public:
  static constexpr int kPieces = 256;

  Sketch(const Distribution& exact, const std::vector<double>& jumps, bool is_smooth);

  // About the most that it is wrong.
  double error() const { return error_; }

  double cdf(double x) const override {
    const int i = std::min(static_cast<int>(x * kPieces), kPieces - 1);
    const double share = x * kPieces - i;
    return pieces_[i].form == Piece::Form::kCubic ? pieces_[i].at(share)
                                                  : cdf_in_detail(x, i, share);
  }
  double density(double x) const override { return exact_->density(x); }

  // The narrowest piece asked about since the last call, as a share of the widest; 0 at a jump.
  double take_finest_detail() const;

 private:
  struct Piece {
    enum class Form { kCubic, kSplit, kExact };

    std::array<double, 4> cubic = {};  // in the share of the way through the piece
    Form form = Form::kCubic;
    std::size_t first_part = 0;  // of a split piece, once it has been asked about

    double at(double t) const { return cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3])); }
  };

  void add_pieces(double from, double width, int count) const;
  double cdf_in_detail(double x, std::size_t index, double share) const;

  const Distribution* exact_;
  const std::vector<double>* jumps_;
  bool is_smooth_;
  mutable double error_;
  mutable std::vector<Piece> pieces_;
  mutable double finest_detail_ = 1;
};

}  // namespace contractlab::detail
