#pragma once

#include "contractlab/engine/parallel/dispatcher.hpp"
#include "contractlab/results/service/run.hpp"
#include "contractlab/results/store/store.hpp"

namespace contractlab::detail {

// Has a request's blocks played: on its threads, its ranks or its remote workers. A run has one
// stage of them, and a search has one more for each round.
struct Simulation {
  const RunRequest& request;
  Coordinator* coordinator;  // which may be null
  const Stopwatch& since_start;
  RunOutcome& outcome;  // which each stage brings up to date
  Count expected = 0;   // trajectories, where the progress of several stages is shown as one
  Count behind = 0;     // those of the earlier stages, played or resumed

  // Plays what the store lacks, as a stage. Returns false if it was stopped first.
  bool play(const Store& store, const std::function<void(const Dispatcher&)>& before = {});

 private:
  int play_blocks(const Study& study, Dispatcher& dispatcher) const;
  Progress overall(Progress stage) const;
};

}  // namespace contractlab::detail
