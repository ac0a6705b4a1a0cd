#pragma once

#include <cmath>

#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

// When TLVO and TLFO explore, in closed form. Outside a phase, one starts at time t if none has
// been completed or fewer than z(t) = scale * ln t + offset.
class Schedule {
 public:
  Schedule(double scale, double offset, int phase_steps);

  double scale() const { return scale_; }
  double offset() const { return offset_; }
  int phase_steps() const { return phase_steps_; }

  // The first time at which `done` phases are too few. It may lie beyond every horizon.
  Count due(Count done) const;
  // When the phase after `done` completed ones starts.
  Count start(Count done) const;
  // The exploitation steps before that phase.
  Count exploited_before(Count done) const { return start(done) - 1 - done * phase_steps_; }

  struct Progress {
    Count phases;     // completed
    Count cut_steps;  // of a phase still under way
    Count exploited;
  };
  // What has happened by the end of step t.
  Progress progress(Count t) const;
  // The completed phases at the n-th exploitation step, but no more than `most`.
  Count phases_at_exploitation(Count n, Count most) const;
  // The phases before the first exploitation, but no more than `most`.
  Count opening_phases(Count most) const { return phases_at_exploitation(1, most); }
  // The completed phases after those, at a horizon. Each may change the bundle that is offered.
  Count contested_phases(Count horizon) const {
    const Count phases = progress(horizon).phases;
    return phases - opening_phases(phases);
  }

 private:
  Count started_by(Count t) const;
  double wanted_by(double t) const { return scale_ * std::log(t) + offset_; }
  bool too_few(Count done, Count t) const {
    return static_cast<double>(done) < wanted_by(static_cast<double>(t));
  }

  double scale_;
  double offset_;
  int phase_steps_;
  Count second_due_;
};

}  // namespace contractlab::detail
