#pragma once

// What a kind of buyer implements: how she chooses from a menu, and what a sale earns.

#include <limits>
#include <span>
#include <vector>

#include "contractlab/models/distribution.hpp"
#include "contractlab/models/registry.hpp"

namespace contractlab {

// |g(p) - g(q)| <= constant * |p - q|^exponent for the boundary g.
struct Holder {
  double constant = 1;
  double exponent = 1;
};

// How buyers choose among contracts in (0, 1], and what a sale earns. The seller knows all of this.
// Only boundary() must be given. Every member is called from several threads at once.
class Buyer {
 public:
  virtual ~Buyer() = default;

  // The type above which contract y is preferred to x, for x < y; x = 0 is buying nothing.
  // It lies in [0, 1], and boundary(x, y) < boundary(y, z).
  virtual double boundary(double x, double y) const = 0;
  // Replaces each x by boundary(x, y). A kind may have a quicker way to the same bits.
  virtual void boundaries_with(double y, std::span<double> each_x) const;
  // How far from her type a contract may be for a buyer to accept it.
  virtual double reach() const { return std::numeric_limits<double>::infinity(); }
  virtual Holder holder() const { return {}; }

  // The expected revenue of a sale.
  virtual double revenue(double x) const { return x; }
  // The revenue of one sale, given a uniform draw. Its mean over `luck` is revenue(x).
  virtual double realised_revenue(double x, double /*luck*/) const { return revenue(x); }
  // Bounds on what one step can earn.
  virtual Interval revenue_range() const { return {0, 1}; }
  // Whether a contract is a sum of money.
  virtual bool is_priced() const { return true; }

  // Where the region of x ends and that of the next contract, y, begins.
  struct Border {
    double end;
    double begin;
  };
  Border border(double x, double y) const;
  // Where the region of the largest contract ends.
  double last_end(double x) const;
  // The types (low, high] that accept each of these increasing contracts.
  std::vector<Interval> regions(std::span<const double> contracts) const;
};

using Buyers = Registry<Buyer, Distributions>;

namespace detail {

// Boundaries often fall exactly on one another, so values this close count as equal.
inline constexpr double kSameBoundary = 1e-12;

}  // namespace detail
}  // namespace contractlab
