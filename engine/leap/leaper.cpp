#include "contractlab/engine/leap/leaper.hpp"

#include <algorithm>
#include <utility>

namespace contractlab::detail {
namespace {

// A contest keeps its scores in doubles, where whole ones must stay exact.
bool fits_a_contest(const PlannedTask& task) {
  const auto buyers = static_cast<double>(task.phases * task.plan.schedule.phase_steps());
  return !task.estimator->whole || task.estimator->largest_weight * buyers < 0x1p50;
}

}  // namespace

Leaper::Leaper(const std::shared_ptr<const PlannedTask>& task,
               std::function<void(const Standing&)> on_new_loss)
    : task_(*task),
      oracle_(task->estimator),
      standing_{.on_new_loss = std::move(on_new_loss)},
      contest_(*task_.estimator, standing_, random_),
      pace_(task_.estimator->size, task_.opening_phases),
      stretches_(1) {}

void Leaper::begin(const RandomStream& random, Profile* profile) {
  random_ = random;
  profile_ = profile;
  counts_.assign(task_.estimator->size, 0);
  standing_.phases = 0;
  tables_ = task_.tables(period_ = 0);
  open_period();
}

void Leaper::enter_next_period() {
  const auto before = std::exchange(tables_, task_.tables(++period_));
  standing_.phases += split_.enter(task_, period_, *before, *tables_, random_, counts_);
  open_period();
}

void Leaper::open_period() {
  last_phase_ = task_.periods[period_].end.phases;
  const Count opened = std::clamp(task_.opening_phases, standing_.phases, last_phase_);
  draw(opened - standing_.phases);
  absorb();
  set_leader(timed_oracle(profile_, [&]() -> const Bundle& { return oracle_.best(counts_); }));
  standing_.phases = opened;
  standing_.loss = tables_->loss_of(leader_);
  contested_phases_ = last_phase_ - opened;
  pace_ = Pace(task_.estimator->size, opened);
  has_unlisted_tie_ = false;
}

void Leaper::leap(const Stop& stop) {
  const Count before = standing_.phases;
  if (waiting_ == 0) draw(task_.estimator->separable ? last_phase_ - before : 1);
  while (!settle_stretch(stop)) halve_stretch();
  if (profile_ != nullptr) {
    ++profile_->leaps;
    profile_->phases_leapt += standing_.phases - before;
  }
}

bool Leaper::settle_stretch(const Stop& stop) {
  const Phases& stretch = next_stretch();
  if (stretch.phases == 1) {
    pace_.note_settled(1, 1);
    absorb_and_ask();
    return true;
  }
  if (stretch.phases > pace_.longest()) {
    // Some leaders are never in doubt, which one call on all the phases shows.
    if (stretch.phases < contested_phases_ || !list_contenders(1)) return false;
    pass_stretch();
    return true;
  }

  if (has_unlisted_tie_ && !list_contenders(1) && contenders_lose_alike(false)) {
    pace_.note_settled(stretch.phases, 1);
    absorb_and_ask();
    return true;
  }

  const bool listed = list_contenders(fits_a_contest(task_) ? pace_.most_contenders() : 1);
  const bool alike = contenders_lose_alike(listed);
  has_unlisted_tie_ = alike && !listed;
  if (!listed && !alike) {
    pace_.note_overflow(stretch.phases);
    return false;
  }
  pace_.note_settled(stretch.phases, alike ? 1 : contenders_.size());
  if (listed && contenders_.size() == 1) {
    pass_stretch();
  } else if (alike) {
    absorb_and_ask();
  } else {
    hold_contest(stop);
  }
  return true;
}

bool Leaper::list_contenders(std::size_t most) {
  bool listed = false;
  if (profile_ != nullptr) ++profile_->oracle_calls;
  timed(profile_, &Profile::oracle_seconds, [&] {
    listed = oracle_.list_contenders(counts_, next_stretch().arrivals, leader_, leader_weights_,
                                     most, contenders_);
  });
  return listed;
}

bool Leaper::contenders_lose_alike(bool all_listed) {
  bool alike = std::ranges::all_of(contenders_.bundles(), [&](const Bundle& bundle) {
    return standing_.loses_alike(tables_->loss_of(bundle));
  });
  if (alike && !all_listed) {
    timed(profile_, &Profile::oracle_seconds,
          [&] { alike = oracle_.contenders_earn_alike(leader_, tables_->values, kSameLoss); });
  }
  return alike;
}

void Leaper::hold_contest(const Stop& stop) {
  timed(profile_, &Profile::contest_seconds, [&] {
    const std::span<const Bundle> bundles = contenders_.bundles();
    const std::size_t leader = std::ranges::find(bundles, leader_) - bundles.begin();
    set_leader(bundles[contest_.play(*tables_, bundles, leader, counts_, next_stretch(), stop)]);
  });
  absorb();
}

void Leaper::pass_stretch() {
  standing_.phases += next_stretch().phases;
  absorb();
}

void Leaper::draw(Count phases) {
  timed(profile_, &Profile::sampling_seconds,
        [&] { tables_->sampler.draw(phases, random_, stretches_[0]); });
  waiting_ = 1;
}

void Leaper::halve_stretch() {
  if (waiting_ == stretches_.size()) stretches_.emplace_back();
  timed(profile_, &Profile::sampling_seconds, [&] {
    halve(next_stretch(), tables_->sampler.window_ends(), random_, stretches_[waiting_]);
  });
  ++waiting_;
}

void Leaper::absorb() {
  std::ranges::transform(counts_, next_stretch().arrivals, counts_.begin(), std::plus());
  --waiting_;
}

void Leaper::absorb_and_ask() {
  const Count phases = standing_.phases + next_stretch().phases;
  absorb();
  set_leader(timed_oracle(profile_, [&]() -> const Bundle& { return oracle_.best(counts_); }));
  standing_.reach(phases, tables_->loss_of(leader_), leader_);
}

void Leaper::set_leader(const Bundle& bundle) {
  if (bundle == leader_) return;
  leader_ = bundle;
  task_.estimator->weigh(leader_, leader_weights_);
}

}  // namespace contractlab::detail
