// UCB2 of Auer, Cesa-Bianchi and Fischer (2002), with every bundle of a grid as an arm. An arm that
// has had r epochs has had tau(r) = ceil((1 + alpha)^r) pulls. After one pull each, the next epoch
// goes to the first arm with the largest
//   mean + confidence * sqrt((1 + alpha) ln(e t / tau) / (2 tau)).

#include <algorithm>
#include <cmath>
#include <limits>
#include <queue>
#include <utility>

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/bandits/grid_arms.hpp"

namespace contractlab::detail {
namespace {

// Each distinct tau up to the horizon, and one more. An epoch of no pulls changes no index, so the
// same arm would win again at once.
std::vector<Count> epoch_ends(double alpha, Count horizon) {
  std::vector<Count> ends = {1};
  for (int epoch = 1; ends.back() <= horizon; ++epoch) {
    const auto end = static_cast<Count>(std::ceil(std::pow(1 + alpha, epoch)));
    if (end > ends.back()) ends.push_back(end);
  }
  return ends;
}

constexpr Count kSpan = 6;  // in mean pulls of an arm

double log_time(Count served) { return 1 + std::log(static_cast<double>(served)); }

struct Ucb2Plan {
  Arms arms;
  std::vector<Count> ends;
  double spread;  // confidence^2 (1 + alpha) / 2
  Interval revenue_range;
};

class Ucb2Policy final : public BatchPolicy {
 public:
  Ucb2Policy(const Shop& shop, std::shared_ptr<const Ucb2Plan> plan)
      : plan_(std::move(plan)), menu_(shop, plan_->arms) {}

  Batch next(Count served) override {
    const Arms& arms = plan_->arms;
    if (static_cast<std::size_t>(served) < arms.size()) {
      playing_ = {0, static_cast<std::size_t>(served)};
      return {menu_.of(arms[playing_.index]), 1, Phase::kExplore};
    }
    const auto chosen = levels_.begin() + static_cast<std::ptrdiff_t>(best_level(served));
    Level& level = *chosen;
    playing_ = level.arms.top();
    level.arms.pop();
    if (!level.arms.empty()) level.best_mean = level.arms.top().total * level.per_pull;
    bound_for_ = level.rank + 1;
    if (level.arms.empty()) levels_.erase(chosen);
    return {menu_.of(arms[playing_.index]), plan_->ends[bound_for_] - plan_->ends[bound_for_ - 1]};
  }

  void observe(const Sales& sales) override {
    playing_.total += total_unit_reward(sales, plan_->revenue_range);
    auto level = std::ranges::lower_bound(levels_, bound_for_, {}, &Level::rank);
    if (level == levels_.end() || level->rank != bound_for_) {
      const auto pulls = static_cast<double>(plan_->ends[bound_for_]);
      level = levels_.insert(level, {bound_for_, 1 / pulls, std::log(pulls), {}});
      bound_width(*level);
    }
    level->arms.push(playing_);
    level->best_mean = level->arms.top().total * level->per_pull;

    const Count pulls = (bound_for_ > 0 ? plan_->ends[bound_for_ - 1] : 0) + sales.buyers;
    if (pulls > most_pulls_) {
      most_pulls_ = pulls;
      most_pulled_ = playing_.index;
    }
  }

  std::vector<double> favourite() override { return plan_->arms.contracts(most_pulled_); }

 private:
  struct Arm {
    double total;
    std::size_t index;

    bool operator<(const Arm& other) const {
      return total == other.total ? index > other.index : total < other.total;
    }
  };
  // Arms with the same pulls have the same width, so only the best of them can win.
  struct Level {
    std::size_t rank;  // among the epochs' ends
    double per_pull;
    double log_pulls;
    std::priority_queue<Arm> arms;
    double best_mean = 0;
    Interval width = {};  // over the present span of time
  };

  double width_at(const Level& level, double at) const {
    return std::sqrt(plan_->spread * std::max(0.0, at - level.log_pulls) * level.per_pull);
  }

  void bound_width(Level& level) const {
    level.width = {width_at(level, log_times_.low), width_at(level, log_times_.high)};
  }

  // Widths grow so slowly that their bounds over a few dozen epochs nearly always decide.
  std::size_t best_level(Count served) {
    if (served > span_end_) {
      span_end_ = served + kSpan * (served / static_cast<Count>(plan_->arms.size()));
      log_times_ = {log_time(served), log_time(span_end_)};
      for (Level& level : levels_) bound_width(level);
    }
    std::size_t found = 0;
    double highest = -std::numeric_limits<double>::infinity();
    double next_highest = highest;
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      const double high = levels_[i].best_mean + levels_[i].width.high;
      found = high > highest ? i : found;
      next_highest = std::max(next_highest, std::min(high, highest));
      highest = std::max(highest, high);
    }
    const double assured = levels_[found].best_mean + levels_[found].width.low;
    if (assured > next_highest) return found;

    const double now = log_time(served);
    Arm best = {-std::numeric_limits<double>::infinity(), 0};
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      const Level& level = levels_[i];
      if (level.best_mean + level.width.high < assured) continue;
      const Arm upper_bound = {level.best_mean + width_at(level, now), level.arms.top().index};
      if (best < upper_bound) {
        best = upper_bound;
        found = i;
      }
    }
    return found;
  }

  std::shared_ptr<const Ucb2Plan> plan_;
  GridMenu menu_;
  std::vector<Level> levels_;  // those that hold an arm, by rank
  Count span_end_ = 0;
  Interval log_times_;
  Arm playing_ = {};
  std::size_t bound_for_ = 0;  // the rank at which its epoch ends
  Count most_pulls_ = 0;
  std::size_t most_pulled_ = 0;
};

class Ucb2 final : public BatchAlgorithm {
 public:
  explicit Ucb2(const Parameters& keys)
      : grid_("ucb2", keys),
        alpha_(keys.number("alpha", {1e-4, 1}, 0.5)),
        confidence_(keys.number("confidence", Range::above(0, 100), 1)) {}

  Outline outline(const Shop& shop) const override { return grid_.outline(shop, 1e-8); }

  Effort effort(const Shop& shop) const override {
    const double arms = grid_.count(shop);
    const double even_share = static_cast<double>(shop.horizon()) / arms;
    return {arms * (1 + std::log1p(alpha_ * even_share) / std::log1p(alpha_)),
            1e-7 * (1 + shop.offers())};
  }

  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    const auto plan = std::make_shared<const Ucb2Plan>(
        Ucb2Plan{grid_.arms(shop), epoch_ends(alpha_, shop.horizon()),
                 confidence_ * confidence_ * (1 + alpha_) / 2, shop.buyer().revenue_range()});
    return
        [&shop, plan](RandomStream /*unused*/) { return std::make_unique<Ucb2Policy>(shop, plan); };
  }

  // Their Theorem 2 charges an arm about ln T / gap, so sqrt(arms T ln T) at worst. Round a peak,
  // the gaps and the rounding are both quadratic, which is Kleinberg and Leighton's argument.
  Theory proven_theory(const Shop& shop) const override {
    const double growth = grid_.growth(shop);
    if (confidence_ < 1 || alpha_ >= 1 || growth <= 0 || growth >= 1) return {};
    const double at_peak = std::max(1 - 2 * growth, (1 + 2 * growth) / 3);
    return {with_rounding(shop, growth, (1 + growth * shop.offers()) / 2, 0.5),
            TheoryExponents{at_peak, at_peak, 1}};
  }

 private:
  ArmGrid grid_;
  double alpha_;
  double confidence_;
};

}  // namespace

void add_ucb2(Algorithms& kinds) {
  kinds.add(kind_of_seller<Ucb2>("ucb2", "UCB2 over the bundles of a grid; an epoch is a batch",
                                 {"prices", "grid", "alpha", "confidence"}));
}

}  // namespace contractlab::detail
