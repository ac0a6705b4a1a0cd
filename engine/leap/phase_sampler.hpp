#pragma once

#include <span>
#include <vector>

#include "contractlab/algorithms/oracle/histogram.hpp"
#include "contractlab/algorithms/type_learning/learning_plan.hpp"
#include "contractlab/engine/draws/halving.hpp"
#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/models/market.hpp"

namespace contractlab::detail {

// Draws many phases at once: one multinomial for each window.
class PhaseSampler {
 public:
  PhaseSampler(const Market& market, const LearningPlan& plan);

  // That one phase counts each cell.
  std::span<const double> chances() const { return chances_; }
  // The first cell past those that each window counts.
  std::span<const std::size_t> window_ends() const { return window_ends_; }

  void draw(Count phases, RandomStream& random, Phases& stretch) const;

 private:
  // The cells that one window counts. A buyer falls in at most one of them.
  struct Group {
    std::size_t first;
    std::size_t size;
    Bins bins;
  };

  std::vector<double> chances_;
  std::vector<Coin> coins_;  // for each cell, given a buyer who is in no earlier cell of its group
  std::vector<Group> groups_;
  std::vector<std::size_t> window_ends_;
};

}  // namespace contractlab::detail
