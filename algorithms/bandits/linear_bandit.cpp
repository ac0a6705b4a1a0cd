#include "contractlab/algorithms/bandits/linear_bandit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace contractlab::detail {

LinearBandit::LinearBandit(const std::vector<std::vector<double>>& features, Count horizon,
                           double ridge, double confidence)
    : ridge_(ridge),
      confidence_(confidence),
      log_volume_(2 * std::log(static_cast<double>(horizon))),
      estimates_(features.size()) {
  for (const auto& x : features) {
    std::vector<double>& row = covariance_.emplace_back();
    for (const auto& y : features) {
      row.push_back(std::inner_product(x.begin(), x.end(), y.begin(), 0.0) / ridge);
    }
  }
}

std::size_t LinearBandit::choose() const {
  const double radius = confidence_ * std::sqrt(log_volume_) + std::sqrt(ridge_);
  std::size_t best = 0;
  double highest = -HUGE_VAL;
  for (std::size_t arm = 0; arm < estimates_.size(); ++arm) {
    const double upper_bound =
        estimates_[arm] + radius * std::sqrt(std::max(0.0, covariance_[arm][arm]));
    if (upper_bound > highest) {
      highest = upper_bound;
      best = arm;
    }
  }
  return best;
}

// Recursive least squares, by the Sherman-Morrison formula.
void LinearBandit::reward(std::size_t arm, double value) {
  column_ = covariance_[arm];
  const double surprise = value - estimates_[arm];
  log_volume_ += std::log1p(column_[arm]);
  for (std::size_t i = 0; i < column_.size(); ++i) {
    const double gain = column_[i] / (1 + column_[arm]);
    estimates_[i] += gain * surprise;
    for (std::size_t j = 0; j < column_.size(); ++j) covariance_[i][j] -= gain * column_[j];
  }
}

std::size_t LinearBandit::best_estimate() const {
  return std::ranges::max_element(estimates_) - estimates_.begin();
}

}  // namespace contractlab::detail
