#pragma once

#include <vector>

#include "contractlab/algorithms/polyline.hpp"
#include "contractlab/algorithms/thompson/tangent.hpp"
#include "contractlab/models/distribution.hpp"
#include "contractlab/models/limits.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail::thompson {

// A posterior over a curve of probabilities, from noisy readings of it. A priori its slope is a
// Brownian motion, which is made rougher wherever the readings on the two sides of a gap disagree.
// So it comes to allow a corner or a cliff just where there is one. Work is linear in the readings.
class Belief {
 public:
  // A curve that rises from 0 to 1 over [0, 1].
  static Belief of_cdf();
  // Any curve over `domain`, at about this height. `scale` shrinks the prior's slopes and bends.
  static Belief of_curve(Interval domain, double height, bool may_jump = false, double scale = 1);

  // So many buyers out of so many were counted at `x`.
  void read(double x, Count counted, Count buyers);
  // How wrong the curve could be at `x` if it were not smooth: the distance to a reading, the rise
  // over that distance, and that reading's noise.
  double doubt(double x) const;

  // Takes in the readings so far. The four below need it after any reading.
  void update();
  // Whether the curve seems to have a corner somewhere.
  bool is_jagged() const;
  void mean(Polyline& curve);
  // The mean, moved by so many standard deviations towards more sales.
  void optimistic_mean(const Polyline& mean, double deviations, Polyline& curve);
  void draw(RandomStream& random, Polyline& curve);

 private:
  struct Knot {
    double x;
    double reading;
    double variance;
    double roughness = 0;   // the variance that the slope gains per unit, in the gap on the right
    double roughening = 1;  // what the next update multiplies that by
    double noise = 0;       // a standard deviation, with the neighbours' help once it is updated
    double spread = 0;      // the variance of the places of the readings merged into it
    Tangent from_left = {};
    Tangent from_right = {};  // mirrored; like the above, it includes this knot's reading
  };

  Belief(std::vector<Knot> ends, bool rises);

  std::size_t gap_at(double x) const;
  double width(std::size_t gap) const { return knots_[gap + 1].x - knots_[gap].x; }
  bool can_merge(std::size_t gap) const;
  void merge(std::size_t gap);
  void distrust_wide_knots();
  double least_roughness() const;
  Tangent first_tangent(const Knot& knot) const;
  Tangent given_next(std::size_t index, const Tangent& next) const;
  void keep_possible(Polyline& curve) const;

  std::vector<Knot> knots_;
  bool rises_;
  bool may_jump_ = false;
  double scale_ = 1;
  double least_roughness_;
  bool has_corner_ = false;
  std::vector<double> weights_;  // of a curve's points
};

}  // namespace contractlab::detail::thompson
