#pragma once

#include <cmath>
#include <functional>

#include "contractlab/models/limits.hpp"
#include "contractlab/models/optimum/bundle.hpp"

namespace contractlab::detail {

// True values that are equal on paper differ by a few roundings, each of about 1e-16.
inline constexpr double kSameLoss = 0x1p-48;

// How far a trajectory has come, and what its leader loses in a step. Regret needs no more: a new
// leader that loses the same changes nothing.
struct Standing {
  Count phases = 0;
  double loss = 0;
  std::function<void(const Standing&)> on_new_loss;
  const Bundle* new_leader = nullptr;  // only during that call

  bool loses_alike(double other) const { return std::abs(other - loss) <= kSameLoss; }

  // The old loss stood until the last of these phases.
  void reach(Count new_phases, double new_loss, const Bundle& leader) {
    phases = new_phases;
    if (loses_alike(new_loss)) return;
    loss = new_loss;
    new_leader = &leader;
    on_new_loss(*this);
  }
};

}  // namespace contractlab::detail
