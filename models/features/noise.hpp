#pragma once

// The part of a buyer's valuation that her features do not explain. It lies on the whole line.

#include <cstdint>
#include <memory>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

class Noise {
 public:
  enum class Shape : std::uint8_t { kAtom, kUniform, kNormal, kLogistic, kTable };

  // Both shares keep their digits in the tails.
  struct At {
    double share;  // at or above a point
    double below;
    double density;
  };

  // A uniform and a table run from `location` to `location + scale`.
  struct Part {
    Shape shape;
    double location;
    double scale;
    double weight = 1;
    std::shared_ptr<const Distribution> table = {};

    double share(double z) const;
    bool is_smooth() const { return shape == Shape::kNormal || shape == Shape::kLogistic; }
    At at(double z) const;
  };

  struct BestPrice {
    double price;
    double value;
  };

  // By default there is none. The weights need not sum to 1.
  Noise();
  explicit Noise(std::vector<Part> parts);

  // A table with a `kind`, in whatever units it is written.
  static Noise read(const Parameters& keys);
  Noise divided_by(double unit) const;

  const std::vector<Part>& parts() const { return parts_; }
  double share(double z) const;
  At at(double z) const;
  double max_density() const;

  // For a buyer whose valuation is `mean` plus this noise, among the prices in (0, 1].
  BestPrice best_price(double mean, double cost) const;

 private:
  // The noise has no jump, corner or narrow hump between one knot and the next.
  struct Knot {
    double z;
    double share;
    At before;
    At after;
  };

  void find_knots();
  BestPrice valued(double price, double mean, double cost) const {
    return {price, (price - cost) * share(price - mean)};
  }
  double climb(double mean, double cost) const;
  // Raises `best` to any peak of the margin between two knots.
  void find_peaks(const Knot& from, const Knot& to, double mean, double cost,
                  BestPrice& best) const;

  std::vector<Part> parts_;
  std::vector<Knot> knots_;  // none for one normal or logistic part, whose margin has one peak
};

// What a seller posts who would rather not sell at all.
inline constexpr double kLowestPrice = 1e-15;

}  // namespace contractlab::detail
