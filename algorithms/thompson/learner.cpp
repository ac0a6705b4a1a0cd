#include "contractlab/algorithms/thompson/learner.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

namespace contractlab::detail::thompson {
namespace {

enum class Source : std::uint8_t { kDraw, kOptimism, kInformation };

struct Turn {
  Source source;
  double growth;  // its most buyers, as a share of those so far
  double budget;  // what it may lose, in units of the noise in the revenue so far
};
constexpr std::array<Turn, 5> kTurns = {{{Source::kDraw, 0.3, 0.4},
                                         {Source::kInformation, 0.02, 0.1},
                                         {Source::kOptimism, 0.05, 0.08},
                                         {Source::kInformation, 0.02, 0.1},
                                         {Source::kOptimism, 0.05, 0.08}}};
// That unit is at least this share of what the draws have lost, which bounds their number.
constexpr double kUnitOfSpent = 0.05;
constexpr double kFewestBuyers = 4;
constexpr double kLeastScale = 1e-9;

// A corner's peak is found by bisection, and the other peaks that matter grow closer and sharper
// with time. So on a jagged curve, a turn has one more optimistic trial after each of these numbers
// of buyers.
constexpr std::array<double, 3> kMoreOptimismAfter = {1e6, 1e9, 1e12};

constexpr std::size_t kRemembered = 16;
constexpr int kRandomMenus = 12;
constexpr double kMostOptimism = 3;  // standard deviations
// The three below are shares of a buyer's revenue. The first shrinks with the noise.
constexpr double kDrawTolerance = 0.02;
constexpr double kOptimismTolerance = 1e-3;
constexpr double kLeastInformativeLoss = 0.02;

bool are_alike(const Contracts& one, const Contracts& other) {
  return std::ranges::equal(one, other,
                            [](double x, double y) { return std::abs(x - y) < 0.02 * y; });
}

}  // namespace

Learner::Learner(const Shop& shop, std::unique_ptr<Demand> demand, RandomStream random)
    : shop_(shop), demand_(std::move(demand)), random_(random), belief_(demand_->prior()) {}

// A trial goes in growing batches, so that a menu which the posterior misjudges is soon dropped.
Batch Learner::next(Count served) {
  if (!trial_) begin_trial(static_cast<double>(served) + 1);
  const auto met = static_cast<double>(trial_->sales.buyers);
  const double safe = std::max({kFewestBuyers, trial_->budget / scale_, 2 * met});
  return {trial_->menu, static_cast<Count>(std::ceil(std::min(safe, trial_->buyers - met))),
          trial_->phase};
}

void Learner::observe(const Sales& sales) {
  Sales& all = trial_->sales;
  all.buyers += sales.buyers;
  all.revenue += sales.revenue;
  for (std::size_t i = 0; i < sales.counts.size(); ++i) {
    all.counts[i] += sales.counts[i];
    all.revenue -= static_cast<double>(sales.counts[i]) * trial_->shadow_price;
    squares_ += static_cast<double>(sales.counts[i]) * trial_->squared_revenues[i];
  }
  const auto met = static_cast<double>(all.buyers);
  const bool disappoints =
      met * trial_->par - all.revenue > 2 * (trial_->budget + scale_ * std::sqrt(met));
  if (!disappoints && met < trial_->buyers) return;
  if (trial_->phase == Phase::kExploit) spent_ += disappoints ? trial_->budget : met * trial_->loss;
  demand_->read(trial_->menu.contracts(), all, belief_);
  trial_.reset();
}

std::vector<double> Learner::favourite() {
  belief_.update();
  belief_.mean(mean_);
  return demand_->best_allowed(mean_, {best_known(mean_)}, 0, random_);
}

void Learner::begin_trial(double time) {
  const Turn& turn = kTurns.at(turns_ % kTurns.size());
  const int trials = turn.source == Source::kInformation ? demand_->informative_trials()
                     : turn.source == Source::kOptimism  ? optimistic_trials(time)
                                                         : 1;
  if (++trials_in_turn_ >= trials) {
    trials_in_turn_ = 0;
    ++turns_;
  }
  scale_ = std::max({std::sqrt(squares_ / time), demand_->value(mean_, leader_), kLeastScale});
  Contracts contracts = turn.source == Source::kInformation
                            ? most_informative()
                            : best_of_draw(turn.source == Source::kOptimism, time);
  const double par = demand_->value(mean_, leader_);
  const double loss = par - demand_->value(mean_, contracts);
  // What is learnt near the end of a stock has few buyers left to pay for it.
  const double span = std::min(time, demand_->buyers_to_plan_for());
  const double budget =
      turn.budget * std::max(scale_ * std::sqrt(span), kUnitOfSpent * spent_ * (span / time));
  const double most = turn.growth * span;
  trial_ = {shop_.menu(std::move(contracts)),
            turn.source == Source::kDraw ? Phase::kExploit : Phase::kExplore,
            par,
            loss,
            budget,
            std::max(kFewestBuyers, loss * most > budget ? budget / loss : most),
            demand_->shadow_price()};
  for (const double x : trial_->menu.contracts()) {
    const double revenue = shop_.buyer().revenue(x);
    trial_->squared_revenues.push_back(revenue * revenue);
    trial_->sales.counts.push_back(0);
  }
}

int Learner::optimistic_trials(double time) const {
  const auto more = std::ranges::upper_bound(kMoreOptimismAfter, time) - kMoreOptimismAfter.begin();
  return more > 0 && belief_.is_jagged() ? 1 + static_cast<int>(more) : 1;
}

Contracts Learner::best_of_draw(bool is_optimistic, double time) {
  const double noise = 1 / std::sqrt(time);
  belief_.update();
  belief_.mean(mean_);
  if (is_optimistic) {
    belief_.optimistic_mean(mean_, kMostOptimism * random_.uniform(), optimistic_mean_);
    demand_->optimistic_curve(optimistic_mean_, noise, random_, drawn_);
  } else {
    belief_.draw(random_, drawn_);
  }
  const double tolerance = scale_ * (is_optimistic ? kOptimismTolerance : kDrawTolerance * noise);
  Starts starts;
  if (!known_.empty()) starts = {best_known(drawn_), known_[random_() % known_.size()]};
  Contracts menu = is_optimistic ? demand_->best(drawn_, starts, tolerance, random_)
                                 : demand_->best_allowed(drawn_, starts, tolerance, random_);

  known_.push_back(menu);
  if (leader_.empty()) leader_ = menu;
  leader_ = best_known(mean_);
  const auto twin =
      std::ranges::find_if(known_, [&](const Contracts& old) { return are_alike(old, menu); });
  if (twin + 1 != known_.end()) known_.erase(twin);
  if (known_.size() > kRemembered) known_.erase(known_.begin());
  return menu;
}

// Of some random menus, the one that reads the most doubtful places for what it loses.
Contracts Learner::most_informative() {
  if (Contracts hunch = demand_->hunch(mean_, random_); !hunch.empty()) return hunch;
  const double par = demand_->value(mean_, leader_);
  Contracts chosen;
  double most = -1;
  for (int choice = 0; choice < kRandomMenus; ++choice) {
    Contracts menu = demand_->any(mean_, leader_, random_);
    double squares = 0;
    for (std::size_t i = 0; i < menu.size(); ++i) {
      const double doubt = belief_.doubt(demand_->place(menu, i));
      squares += doubt * doubt;
    }
    const double merit =
        squares / (std::abs(par - demand_->value(mean_, menu)) + kLeastInformativeLoss * scale_);
    if (merit <= most) continue;
    most = merit;
    chosen = std::move(menu);
  }
  return chosen;
}

const Contracts& Learner::best_known(const Polyline& curve) const {
  const Contracts* best = &leader_;
  double most = demand_->value(curve, *best);
  for (const Contracts& menu : known_) {
    const double value = demand_->value(curve, menu);
    if (value <= most) continue;
    most = value;
    best = &menu;
  }
  return *best;
}

}  // namespace contractlab::detail::thompson
