#pragma once

// What all the trajectories of one task share: its seller, and what that is measured against.

#include <vector>

#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/environment/ledger.hpp"

namespace contractlab::detail {

// The seller's loop points into it, so it stays put.
struct Truth {
  explicit Truth(TaskSetup given);
  Truth(const Truth&) = delete;

  TaskSetup setup;
  std::vector<Count> checkpoints;
  Algorithm::Outline outline;
  std::vector<Period> periods;
  std::vector<Benchmark> benchmarks;  // by period
  double best_in_all;                 // what a clairvoyant earns
  double shadow_price = 0;
  double expected_batches;
  Loop seller;
};

}  // namespace contractlab::detail
