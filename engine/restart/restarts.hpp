#pragma once

#include <vector>

#include "contractlab/engine/engine.hpp"

// A seller who restarts is a fresh seller in each epoch. So an epoch is played as a task of its
// own, on any engine, and neither the sellers nor the engines know of restarts.
namespace contractlab::detail {

// The epochs of one task. The horizon may cut the last one short, which its seller is not told.
class Epochs {
 public:
  explicit Epochs(TaskSetup whole);

  const TaskSetup& whole() const { return whole_; }
  const std::vector<Period>& periods() const { return periods_; }
  const std::vector<Count>& checkpoints() const { return checkpoints_; }
  Count count() const { return (whole_.buyers - 1) / length() + 1; }
  Count buyers_before(Count epoch) const { return epoch * length(); }

  // Its times count from its own start. Its checkpoints are the task's that fall before its last
  // buyer, and then that buyer.
  TaskSetup setup(Count epoch) const;
  // The epochs before this one, from `epoch` on, all have the same setup.
  Count next_different(Count epoch) const;

 private:
  Count length() const { return whole_.shop.horizon(); }

  TaskSetup whole_;  // without its periods
  std::vector<Period> periods_;
  std::vector<Count> checkpoints_;
};

SimulatorFactory prepare_restarts(const Engine& engine, const TaskSetup& setup);

}  // namespace contractlab::detail
