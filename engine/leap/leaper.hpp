#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/algorithms/profile.hpp"
#include "contractlab/engine/leap/contest.hpp"
#include "contractlab/engine/leap/pace.hpp"

namespace contractlab::detail {

// Follows the loss of the oracle's winner through the exploration phases without visiting each.
//
// All the phases are drawn at once, and halved at random until the oracle can list the few bundles
// that could win during a stretch, in the worst order of its buyers. A contest among those settles
// the stretch. Nothing drawn is thrown away, so a poor choice of length costs time but never
// exactness.
class Leaper {
 public:
  // `on_new_loss` hears of every phase after which the leader's loss is another.
  Leaper(const std::shared_ptr<const PlannedTask>& task,
         std::function<void(const Standing&)> on_new_loss);
  Leaper(const Leaper&) = delete;

  // Starts a trajectory, with its opening phases behind it.
  void begin(const RandomStream& random, Profile* profile);
  // Adds one or more of the task's phases. After a stop, only begin() makes sense.
  void leap(const Stop& stop);

  const Standing& standing() const { return standing_; }
  const std::vector<Count>& counts() const { return counts_; }
  const Bundle& leader() const { return leader_; }

 private:
  Phases& next_stretch() { return stretches_[waiting_ - 1]; }
  // Adds the next stretch, unless it has too many contenders.
  bool settle_stretch(const Stop& stop);
  bool list_contenders(std::size_t most);
  bool contenders_lose_alike(bool all_listed);
  void hold_contest(const Stop& stop);
  void pass_stretch();
  void draw(Count phases);
  void halve_stretch();
  void absorb();
  void absorb_and_ask();
  void set_leader(const Bundle& bundle);

  const PlannedTask& task_;
  Oracle oracle_;
  Profile* profile_ = nullptr;
  RandomStream random_{{}};
  Standing standing_;
  Contest contest_;
  Pace pace_;

  std::vector<Count> counts_;
  Bundle leader_;
  std::vector<double> leader_weights_;
  static inline thread_local BundleList contenders_;  // only while a stretch is being settled
  std::vector<Phases> stretches_;  // the first `waiting_` are drawn but not yet added, latest first
  std::size_t waiting_ = 0;
};

}  // namespace contractlab::detail
