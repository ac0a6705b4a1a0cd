#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/engine/stop.hpp"
#include "contractlab/engine/study/study.hpp"
#include "contractlab/models/optimum/interruption.hpp"

namespace contractlab::detail {

// Where blocks come from and where they go when finished. Both calls are thread-safe.
class WorkSource {
 public:
  virtual ~WorkSource() = default;

  // Blocks of one market for one thread, or none once the work has run out.
  virtual std::vector<BlockRange> take() = 0;
  virtual void give(Block block) = 0;
};

// Says which trajectory failed, and why. What was thrown is nested in it.
class TrajectoryError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws that, or an InputError with the place added. Call it while an exception is being handled.
[[noreturn]] void rethrow_with_place(const Study& study, Task task, Count trajectory);

// Runs `work` with exactly this many oneTBB threads, even if there are fewer cores.
void with_threads(int threads, const std::function<void()>& work);

// Simulates blocks until there are no more, or a stop is requested. A block that is cut short
// hands in the trajectories that it finished. A failure requests a stop, and is rethrown.
void simulate_blocks(const Study& study, WorkSource& source, int threads, bool profiled,
                     Stop& stop);

// Plays some trajectories on this thread, each into a block of its own.
class Replayer {
 public:
  // Both must outlive this.
  Replayer(const Study& study, const Stop& stop);
  ~Replayer();

  // Throws Interrupted after a stop.
  Block play(std::size_t task, Count trajectory);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace contractlab::detail
