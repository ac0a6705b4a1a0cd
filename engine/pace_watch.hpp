#pragma once

#include <optional>

#include "contractlab/engine/engine.hpp"

namespace contractlab::detail {

// Follows the batches of one trajectory, and warns if at their pace its end is a long way off.
class PaceWatch {
 public:
  // `expected` is about how many batches the seller should need. The setup must outlive this.
  PaceWatch(const TaskSetup& setup, double expected) : setup_(&setup), expected_(expected) {}

  void count_batch(Count served) {
    if (++batches_ == next_look_) look(served);
  }
  // So many may be counted at once, without their times.
  Count batches_before_look() const { return next_look_ - batches_ - 1; }
  void count_batches(Count batches) { batches_ += batches; }
  // If its batches have kept their size of late.
  std::optional<double> seconds_per_buyer() const { return seconds_per_buyer_; }

 private:
  void look(Count served);

  const TaskSetup* setup_;
  double expected_;
  Count batches_ = 0;
  Count next_look_ = 16;
  std::optional<Stopwatch> watch_;  // from the first look, which a short trajectory never reaches
  double seconds_by_look_ = 0;
  Count served_by_look_ = 0;
  double batch_size_ = 0;  // on average, between the last two looks
  std::optional<double> seconds_per_buyer_;
};

}  // namespace contractlab::detail
