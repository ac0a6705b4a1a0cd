#pragma once

// What a kind of distribution implements: the law of the buyers' types, which sellers never see.

#include <optional>
#include <vector>

#include "contractlab/models/registry.hpp"

namespace contractlab {

struct Interval {
  double low = 0;
  double high = 0;

  bool operator==(const Interval&) const = default;
};

// A density on [0, 1]. Only cdf() and density() must be given; the rest is found numerically unless
// a kind knows better. Every member is called from several threads at once, with x in [0, 1].
class Distribution {
 public:
  virtual ~Distribution() = default;

  virtual double cdf(double x) const = 0;
  virtual double density(double x) const = 0;

  // The supremum of the density, which may be infinite.
  virtual double max_density() const;
  // E(x - B)+ for a draw B.
  virtual double shortfall(double x) const;
  // Where the density jumps, in increasing order. The best boundaries often sit exactly there.
  virtual std::vector<double> jumps() const { return {}; }
  // What [0, 1] stands for in the user's own units, if anything.
  virtual std::optional<Interval> units() const { return {}; }

  double quantile(double probability) const;
};

// A kind of distribution is handed the registry, so that it can have distributions as parts.
class Distributions : public Registry<Distribution, Distributions> {
 public:
  std::shared_ptr<const Distribution> read(const Parameters& table,
                                           std::vector<std::string> other_keys = {}) const {
    return make(table, *this, std::move(other_keys));
  }
};

namespace detail {

// The highest density, searched on a grid, at the jumps and around the given points.
double search_max_density(const Distribution& distribution, std::vector<double> points,
                          int grid = 2048);

// The points that cut a distribution into `parts` of equal probability.
std::vector<double> quantile_points(const Distribution& distribution, int parts);

}  // namespace detail
}  // namespace contractlab
