#include "contractlab/algorithms/fits/fits.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>

namespace contractlab::detail {
namespace {

// The likelihood's slope and Fisher's information, which stands in for its curvature.
NormalEquations expand_at(std::span<const double> coefficients, const SalesTable& sales,
                          const SaleModel& model, const Prior& prior) {
  constexpr double kLeastChance = 1e-300;
  const std::size_t dimension = coefficients.size() - 1;
  NormalEquations equations(dimension);
  const auto features = [&](std::size_t row) {
    return sales.features.subspan(row * dimension, dimension);
  };
  // In three passes, so that the processor works on several rows at once.
  std::vector<double> weights(sales.buyers.size());
  std::vector<double> totals(weights.size());
  for (std::size_t row = 0; row < weights.size(); ++row) {
    totals[row] = predict(coefficients, features(row));
  }
  for (std::size_t row = 0; row < weights.size(); ++row) {
    const Noise::At chance = model(row, totals[row]);
    const double scale = chance.density / std::max(chance.share * chance.below, kLeastChance);
    const auto buyers = static_cast<double>(sales.buyers[row]);
    const auto sold = static_cast<double>(sales.sold[row]);
    weights[row] = buyers * scale * chance.density;
    totals[row] = scale * (sold * chance.below - (buyers - sold) * chance.share);
  }
  equations.add_rows(sales.features, weights, totals);
  std::vector<double> to_centre(coefficients.size());
  std::ranges::transform(prior.centre, coefficients, to_centre.begin(), std::minus());
  equations.add_prior(to_centre, prior.weight);
  return equations;
}

// How fast the penalised likelihood rises along a step, at these coefficients.
double rise_along(std::span<const double> step, std::span<const double> coefficients,
                  const NormalEquations& equations, double penalty) {
  double rise = std::inner_product(step.begin(), step.end(), equations.totals().begin(), 0.0);
  for (std::size_t i = 1; i < step.size(); ++i) {
    rise -= penalty * (std::abs(coefficients[i] + step[i]) - std::abs(coefficients[i]));
  }
  return rise;
}

}  // namespace

void NormalEquations::add(std::span<const double> features, double weight, double total) {
  matrix_[0] += weight;
  vector_[0] += total;
  for (std::size_t i = 0; i < features.size(); ++i) {
    double* const row = &matrix_[(i + 1) * size_];
    const double weighted = weight * features[i];
    row[0] += weighted;
    for (std::size_t j = 0; j <= i; ++j) row[j + 1] += weighted * features[j];
    vector_[i + 1] += total * features[i];
  }
}

// Four rows at a time read and write the matrix a quarter as often.
void NormalEquations::add_rows(std::span<const double> features, std::span<const double> weights,
                               std::span<const double> totals) {
  const std::size_t dimension = size_ - 1;
  std::size_t first = 0;
  for (; first + 4 <= weights.size(); first += 4) {
    const double* const x = features.data() + first * dimension;
    const auto weighted = [&](const auto& by, std::size_t j) {
      return (by[0] * x[j] + by[1] * x[dimension + j]) +
             (by[2] * x[2 * dimension + j] + by[3] * x[3 * dimension + j]);
    };
    matrix_[0] += std::accumulate(&weights[first], &weights[first] + 4, 0.0);
    vector_[0] += std::accumulate(&totals[first], &totals[first] + 4, 0.0);
    for (std::size_t i = 0; i < dimension; ++i) {
      std::array<double, 4> by = {};
      for (std::size_t k = 0; k < 4; ++k) by[k] = weights[first + k] * x[k * dimension + i];
      double* __restrict const row = &matrix_[(i + 1) * size_];
      row[0] += (by[0] + by[1]) + (by[2] + by[3]);
      for (std::size_t j = 0; j <= i; ++j) row[j + 1] += weighted(by, j);
      vector_[i + 1] += weighted(totals.subspan(first), i);
    }
  }
  for (; first < weights.size(); ++first) {
    add(features.subspan(first * dimension, dimension), weights[first], totals[first]);
  }
}

void NormalEquations::add_prior(std::span<const double> coefficients, double weight) {
  for (std::size_t i = 0; i < size_; ++i) {
    matrix_[i * size_ + i] += weight;
    vector_[i] += weight * coefficients[i];
  }
}

// LDLT has no blocks, whose sizes would follow the processor's caches and so change the bits.
std::vector<double> NormalEquations::solve() const {
  const auto size = static_cast<Eigen::Index>(size_);
  Eigen::MatrixXd matrix = Eigen::Map<const Eigen::MatrixXd>(matrix_.data(), size, size);
  matrix.diagonal() *= 1 + 1e-12;  // one-hot features repeat the intercept
  const Eigen::VectorXd solved = matrix.selfadjointView<Eigen::Upper>().ldlt().solve(
      Eigen::VectorXd(Eigen::Map<const Eigen::VectorXd>(vector_.data(), size)));
  return {solved.data(), solved.data() + size};
}

// Coordinate descent.
std::vector<double> NormalEquations::solve_sparse(std::span<const double> start,
                                                  double penalty) const {
  constexpr int kMostSweeps = 2000;
  std::vector<double> step(size_);
  std::vector<double> slope = vector_;
  double largest_gain = HUGE_VAL;
  for (int sweep = 0; sweep < kMostSweeps && largest_gain > 1e-8; ++sweep) {
    largest_gain = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const double curvature = matrix_[i * size_ + i];
      const double free = start[i] + step[i] + slope[i] / curvature;
      const double shrunk =
          std::copysign(std::max(0.0, std::abs(free) - (i > 0 ? penalty / curvature : 0)), free);
      const double change = shrunk - start[i] - step[i];
      if (change == 0) continue;
      step[i] += change;
      for (std::size_t j = 0; j < size_; ++j) {
        slope[j] -= change * matrix_[std::max(i, j) * size_ + std::min(i, j)];
      }
      largest_gain = std::max(largest_gain, curvature * change * change);
    }
  }
  return step;
}

// It needs no logarithm: a step is halved while the likelihood falls steeply at its end.
std::vector<double> fit_likelihood(const SalesTable& sales, const SaleModel& model,
                                   const Prior& prior, std::vector<double> start) {
  constexpr int kMostExpansions = 100;
  // After a step of this gain, the error is about gain / sqrt(buyers) of the sampling error.
  const double buyers = std::accumulate(sales.buyers.begin(), sales.buyers.end(), 0.0);
  const double last_gain = 0.03 * std::sqrt(buyers);
  NormalEquations here = expand_at(start, sales, model, prior);
  std::vector<double> end(start.size());
  for (int expansions = 1; expansions < kMostExpansions;) {
    std::vector<double> step =
        prior.penalty > 0 ? here.solve_sparse(start, prior.penalty) : here.solve();
    const double gain = rise_along(step, start, here, prior.penalty);
    if (!std::isfinite(gain)) break;
    for (double share = 1; expansions++ < kMostExpansions; share /= 2) {
      for (std::size_t i = 0; i < end.size(); ++i) end[i] = start[i] + share * step[i];
      if (gain < last_gain) return end;
      NormalEquations there = expand_at(end, sales, model, prior);
      if (!(rise_along(step, start, there, prior.penalty) > -gain / 2)) continue;
      here = std::move(there);
      start = end;
      break;
    }
  }
  return start;
}

}  // namespace contractlab::detail
