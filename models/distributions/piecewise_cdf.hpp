#pragma once

#include <vector>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/cdf_table.hpp"
#include "contractlab/models/distributions/smooth.hpp"
#include "contractlab/models/distributions/sorted_points.hpp"

namespace contractlab::detail {

// The distribution of a CdfTable. Types below 0 and above the top are atoms at 0 and 1, and every
// atom takes the dearer contract in a tie.
class PiecewiseCdf final : public MaybeSmooth, public MaybeAtoms {
 public:
  // The type 1 stands for `top`, which the table must reach.
  PiecewiseCdf(const CdfTable& table, double top);

  double cdf(double x) const override;
  double density(double x) const override { return piece_at(x).density(x); }
  // It leaves out the atoms at 0 and 1, which no boundary inside the range passes.
  double max_density() const override { return max_density_; }
  double shortfall(double x) const override;
  std::vector<double> jumps() const override { return jumps_; }
  bool is_smooth() const override;
  std::vector<Atom> atoms() const override { return atoms_; }

 private:
  struct Piece {
    Interval types;
    Interval values;  // of the CDF at its ends
    AtNodes powers;   // of the place in it, from -1 to 1
    double area_below = 0;

    double width() const { return types.high - types.low; }
    double place(double x) const { return 2 * (x - types.low) / width() - 1; }
    double cdf(double x) const;
    double density(double x) const;
    double area(double x) const;  // under the CDF, from the piece's lower end
  };

  const Piece& piece_at(double x) const { return pieces_[inner_edges_.rank(x - kOnAtom)]; }
  void find_atoms_and_jumps();
  double find_max_density() const;

  SortedPoints inner_edges_;
  std::vector<Piece> pieces_;
  std::vector<Atom> atoms_;
  std::vector<double> jumps_;
  double max_density_ = 0;
};

}  // namespace contractlab::detail
