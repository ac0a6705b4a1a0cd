#pragma once

#include <cstddef>
#include <optional>

#include "contractlab/algorithms/narrowing/band.hpp"
#include "contractlab/algorithms/narrowing/readings.hpp"

namespace contractlab::detail::narrowing {

// The lattices of the phases. Each has twice the size of the one before, up to the finest.
struct Schedule {
  // The finest is at most an eighth smaller than this, and has at least 2 steps.
  explicit Schedule(double finest_size) {
    constexpr double kLargestFirstSize = 16;
    for (; finest_size >= kLargestFirstSize; finest_size /= 2) ++halvings;
    first_size = std::max(2, static_cast<int>(finest_size));
  }

  int size(int phase) const { return first_size << std::min(phase, halvings); }
  double spacing(int phase) const { return 1.0 / size(phase); }

  int first_size;
  int halvings = 0;
};

struct PhaseSummary {
  int phase;
  // What it lost by offering the worse half of its menus, as far as its sales show.
  double loss;
  double loss_noise;
};

// How one phase judges menus, from the readings before it.
struct Estimates {
  Band cautious;  // it picks the menus to offer
  // A menu survives if it is within the margin of the best cautious value. Its own value is the
  // optimistic one, if there is one.
  std::optional<Band> optimistic;
  double margin;
};

// All that differs between the two tunings. One serves all the trajectories of a task.
class Tuning {
 public:
  explicit Tuning(Schedule schedule) : schedule_(schedule) {}
  virtual ~Tuning() = default;

  const Schedule& schedule() const { return schedule_; }

  // After the last phase, the survivors are judged once more on its lattice.
  virtual bool is_last(const PhaseSummary& ended) const = 0;
  // For a phase after the first that judges menus, on a lattice of this size.
  virtual Estimates estimates(int phase, int size, const Readings& before) const = 0;
  // Whether a phase reads this living cell.
  virtual bool reads(int phase, const Readings& readings, int cell) const = 0;
  // How many readings a living cell needs, where the curve seems to be this high.
  virtual Count readings_needed(int phase, double share) const = 0;
  // What the menu of one cell may lose before it is given up.
  virtual double loss_budget(int phase) const = 0;
  // As in Readings.
  virtual double steepest_pooling() const = 0;
  // Whether readings count in later phases too.
  virtual bool keeps_readings() const = 0;
  // Whether the last step may offer only survivors.
  virtual bool confines_learner() const = 0;
  // About how many links a layer may have. With none, all its points are hubs.
  virtual std::optional<std::size_t> most_links() const = 0;

 private:
  Schedule schedule_;
};

}  // namespace contractlab::detail::narrowing
