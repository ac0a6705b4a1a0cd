#pragma once

#include "contractlab/engine/mpi/cluster.hpp"
#include "contractlab/engine/parallel/dispatcher.hpp"
#include "contractlab/results/service/request.hpp"
#include "contractlab/results/store/store.hpp"

namespace contractlab::detail {

// Has a request's blocks played: on its threads, its ranks or its remote workers. A run has one
// stage of them, and a search has one more for each round.
class Simulation {
 public:
  // All must outlive this. The coordinator may be null.
  Simulation(const RunRequest& request, Coordinator* coordinator, const Stopwatch& since_start)
      : request_(request), coordinator_(coordinator), since_start_(since_start) {}

  // The progress of all the stages is then shown as one, with so many trajectories.
  void expect(Count trajectories) { expected_ = trajectories; }
  // Plays what the store lacks, as a stage. Returns why it stopped, or 0.
  int play(const Store& store, const std::function<void(const Dispatcher&)>& before = {});
  // These two are of the stages that have ended.
  const Progress& progress() const { return progress_; }
  Count played() const { return played_; }
  const std::vector<Profile>& profiles() const { return profiles_; }  // of the last

 private:
  int play_blocks(const Study& study, Dispatcher& dispatcher);
  Progress overall(Progress stage) const;

  const RunRequest& request_;
  Coordinator* coordinator_;
  const Stopwatch& since_start_;
  Count expected_ = 0;
  Count behind_ = 0;  // the trajectories of the earlier stages, played or resumed
  Count played_ = 0;
  Progress progress_;
  std::vector<Profile> profiles_;
};

}  // namespace contractlab::detail
