#pragma once

// The fits of sellers who have a model. Each has an intercept and then a slope for each feature.
// Only fits.cpp includes Eigen, which is slow to compile.

#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "contractlab/models/features/noise.hpp"
#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

inline double predict(std::span<const double> coefficients, std::span<const double> features) {
  return std::inner_product(features.begin(), features.end(), coefficients.begin() + 1,
                            coefficients[0]);
}

// The sums that a least-squares fit needs, or a step of Newton's method.
class NormalEquations {
 public:
  explicit NormalEquations(std::size_t dimension)
      : size_(dimension + 1), matrix_(size_ * size_), vector_(size_) {}

  // For `weight` observations at these features, whose outcomes sum to `total`.
  void add(std::span<const double> features, double weight, double total);
  void add_rows(std::span<const double> features, std::span<const double> weights,
                std::span<const double> totals);

  // Adds this weight of belief that each coefficient is as given.
  void add_prior(std::span<const double> coefficients, double weight);

  std::span<const double> totals() const { return vector_; }
  std::vector<double> solve() const;

  // The step from `start` that is best once each slope's size costs `penalty`.
  std::vector<double> solve_sparse(std::span<const double> start, double penalty) const;

 private:
  std::size_t size_;
  std::vector<double> matrix_;  // only its lower triangle
  std::vector<double> vector_;
};

// How many of the buyers of each row bought.
struct SalesTable {
  std::span<const double> features;
  std::span<const Count> buyers;
  std::span<const Count> sold;
};

// The chance that a buyer of this row buys, given her predict(), and how fast that rises with it.
using SaleModel = std::function<Noise::At(std::size_t row, double predicted)>;

// A prior keeps a fit finite while the sales are too few to settle it.
struct Prior {
  std::vector<double> centre;
  double weight;
  double penalty = 0;  // on the size of each slope
};

// The coefficients that make these sales likeliest, by Newton's method from `start`.
std::vector<double> fit_likelihood(const SalesTable& sales, const SaleModel& model,
                                   const Prior& prior, std::vector<double> start);

}  // namespace contractlab::detail
