// Thompson sampling with a uniform prior on each arm's share of successes.

#include <cmath>
#include <limits>

#include "contractlab/algorithms/baselines/arm_player.hpp"
#include "contractlab/algorithms/baselines/beta_posterior.hpp"
#include "contractlab/algorithms/baselines/chances_of_best.hpp"

namespace contractlab::detail::baselines {
namespace {

double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);  // std::lgamma writes to a global
}

// Most arms' draws are nearly always below a bar that the best arm's draw is above. Such an arm
// sleeps until a draw of its may pass the bar. That is exact: a Beta density is log-concave, so an
// exponential lies over its tail, and a waking is a proposal from that exponential.
class BetaThompson {
 public:
  explicit BetaThompson(const RuleSetup& setup)
      : arms_(setup.arms), random_(setup.random), states_(arms_.size()) {}

  std::size_t choose(Count /*served*/) {
    if (++round_ >= next_plan_) plan();
    std::pair<double, std::size_t> best = {-HUGE_VAL, 0};
    for (const std::size_t arm : awake_) {
      if (arms_[arm].revenue.high > best.first) best = std::max(best, {draw(arm), arm});
    }
    if (round_ >= next_waking_) wake(best);
    if (best.first > bar_) return best.second;

    // No sleeper has passed the bar, and now it matters where they are below it.
    for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
      if (states_[arm].is_awake || arms_[arm].revenue.high <= best.first) continue;
      double revenue = draw(arm);
      while (revenue > bar_) revenue = draw(arm);
      best = std::max(best, {revenue, arm});
    }
    return best.second;
  }

  std::span<const double> chances(Count /*served*/) { return chances_ = chances_of_best(arms_); }

  void learn(std::size_t arm, Count /*pulls*/, double /*successes*/) {
    if (!chances_.empty()) return;
    states_[arm].posterior = BetaPosterior(arms_[arm].successes, arms_[arm].failures());
    if (!states_[arm].is_awake) put_to_sleep(arm, round_ + 1);
  }

 private:
  static constexpr Count kNever = std::numeric_limits<Count>::max();

  struct State {
    BetaPosterior posterior{0, 0};
    bool is_awake = true;
    Count waking = kNever;
    double decay = 0;   // of the exponential, which meets the density at the bar
    double chance = 0;  // its mass
  };

  double draw(std::size_t arm) {
    return arms_[arm].revenue_at(states_[arm].posterior.draw(random_));
  }

  void plan() {
    next_plan_ = round_ + 32 + round_ / 8;
    bar_ = -HUGE_VAL;
    for (const Arm& arm : arms_) bar_ = std::max(bar_, revenue_at_deviations(arm, -2.8));
    awake_.clear();
    next_waking_ = kNever;
    for (std::size_t arm = arms_.size(); arm-- > 0;) put_to_sleep(arm, round_);
  }

  // Unless it would wake too often.
  void put_to_sleep(std::size_t index, Count earliest) {
    constexpr Count kMostPulls = 1'000'000'000;  // beyond which the density has too few digits
    const Arm& arm = arms_[index];
    State& state = states_[index];
    const double share = arm.share_at(bar_);
    state.chance = arm.revenue.high <= bar_ ? 0 : 1;
    state.decay = arm.failures() / (1 - share) - arm.successes / share;
    if (state.chance > 0 && share > 0 && state.decay > 0 && arm.pulls < kMostPulls) {
      const double log_norm = log_gamma(arm.successes + arm.failures() + 2) -
                              log_gamma(arm.successes + 1) - log_gamma(arm.failures() + 1);
      state.chance = std::exp(log_norm + arm.successes * std::log(share) +
                              arm.failures() * std::log1p(-share)) /
                     state.decay;
    }
    state.is_awake = state.chance > 0.3;
    state.waking = kNever;
    state.is_awake ? awake_.push_back(index) : set_waking(state, earliest);
  }

  void set_waking(State& state, Count earliest) {
    const double wait = std::log1p(-random_.uniform()) / std::log1p(-state.chance);
    state.waking = state.chance > 0 && wait < 1e18 ? earliest + static_cast<Count>(wait) : kNever;
    next_waking_ = std::min(next_waking_, state.waking);
  }

  void wake(std::pair<double, std::size_t>& best) {
    next_waking_ = kNever;
    for (std::size_t index = 0; index < arms_.size(); ++index) {
      State& state = states_[index];
      if (state.waking == round_) {
        const Arm& arm = arms_[index];
        const double share = arm.share_at(bar_);
        const double beyond = -std::log1p(-random_.uniform()) / state.decay;
        if (share + beyond < 1 &&
            std::log(random_.uniform()) < state.decay * beyond +
                                              arm.successes * std::log1p(beyond / share) +
                                              arm.failures() * std::log1p(-beyond / (1 - share))) {
          best = std::max(best, {arm.revenue_at(share + beyond), index});
        }
        set_waking(state, round_ + 1);
      }
      next_waking_ = std::min(next_waking_, state.waking);
    }
  }

  std::span<const Arm> arms_;
  RandomStream& random_;
  std::vector<State> states_;
  std::vector<std::size_t> awake_;
  double bar_ = 0;
  Count round_ = 0;
  Count next_plan_ = 0;
  Count next_waking_ = kNever;
  std::vector<double> chances_;  // once batches are shared
};

}  // namespace

void play_beta_thompson(const ArmPlan& plan, LiveShop& shop, RandomStream& random) {
  ArmPlayer<BetaThompson>(plan, shop, random).play();
}

}  // namespace contractlab::detail::baselines
