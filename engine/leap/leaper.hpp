#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/algorithms/profile.hpp"
#include "contractlab/engine/leap/contest.hpp"
#include "contractlab/engine/leap/pace.hpp"
#include "contractlab/engine/leap/split_phase.hpp"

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

  // Starts a trajectory in its first period, with that period's opening phases behind it.
  void begin(const RandomStream& random, Profile* profile);
  // The same for the next period, once this one's phases are all behind it.
  void enter_next_period();
  bool has_phases_left() const { return standing_.phases < last_phase_; }
  // Adds one or more of the period's phases. After a stop, only begin() makes sense.
  void leap(const Stop& stop);

  const Standing& standing() const { return standing_; }
  const std::vector<Count>& counts() const { return counts_; }
  const Bundle& leader() const { return leader_; }
  const PeriodTables& tables() const { return *tables_; }

 private:
  Phases& next_stretch() { return stretches_[waiting_ - 1]; }
  void open_period();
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
  std::size_t period_ = 0;
  std::shared_ptr<const PeriodTables> tables_;
  Count last_phase_ = 0;
  Count contested_phases_ = 0;  // the period's, after its opening
  SplitPhase split_;
  Oracle oracle_;
  Profile* profile_ = nullptr;
  RandomStream random_{{}};
  Standing standing_;
  Contest contest_;
  Pace pace_;
  // Whether the last stretch had too many contenders to list, all alike. So the next may well.
  bool has_unlisted_tie_ = false;

  std::vector<Count> counts_;
  Bundle leader_;
  std::vector<double> leader_weights_;
  static inline thread_local BundleList contenders_;  // only while a stretch is being settled
  std::vector<Phases> stretches_;  // the first `waiting_` are drawn but not yet added, latest first
  std::size_t waiting_ = 0;
};

}  // namespace contractlab::detail
