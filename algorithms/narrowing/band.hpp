#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "contractlab/algorithms/narrowing/menu_space.hpp"

namespace contractlab::detail::narrowing {

// Two estimates of the curve, at the points of a lattice and linear between them. Links of positive
// weight are valued by one, and the rest by the other, so that all can be given the benefit of the
// doubt, or none.
class Band {
 public:
  Band(std::vector<double> for_gains, std::vector<double> for_losses)
      : for_gains_(std::move(for_gains)),
        for_losses_(std::move(for_losses)),
        size_(static_cast<int>(for_gains_.size()) - 1) {}

  double value(Link link) const {
    const std::vector<double>& curve = link.weight >= 0 ? for_gains_ : for_losses_;
    const double steps = link.place * size_;
    const int below = std::min(static_cast<int>(steps), size_ - 1);
    return link.weight * (curve[below] + (steps - below) * (curve[below + 1] - curve[below]));
  }
  double value(std::span<const Link> links) const {
    double sum = 0;
    for (const Link link : links) sum += value(link);
    return sum;
  }

 private:
  std::vector<double> for_gains_;
  std::vector<double> for_losses_;
  int size_;
};

}  // namespace contractlab::detail::narrowing
