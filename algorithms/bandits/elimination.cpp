// Batched successive elimination of Gao, Han, Ren and Zhou (2019), on their minimax grid of times,
// with every bundle of a grid as an arm. Their batch is a round here, since it has many menus.

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/bandits/rates.hpp"

namespace contractlab::detail {
namespace {

constexpr Count kMostRounds = 64;

// The power of T at which the first of so many rounds ends.
double first_round_exponent(int rounds) { return 1 / (2 - std::exp2(1 - rounds)); }

class EliminationPolicy final : public BatchPolicy {
 public:
  EliminationPolicy(const Shop& shop, std::shared_ptr<const Arms> arms, int rounds,
                    double confidence)
      : shop_(shop),
        revenue_range_(shop.buyer().revenue_range()),
        arms_(std::move(arms)),
        menu_(shop, arms_->grid()),
        rounds_(rounds),
        confidence_(confidence) {
    active_.resize(arms_->size());
    for (std::size_t index = 0; index < active_.size(); ++index) active_[index] = {index, 0};
  }

  Batch next(Count served) override {
    if (turn_ == 0) {
      is_committed_ = ++round_ == rounds_ || active_.size() == 1;
      if (is_committed_) return {menu_.of((*arms_)[leader_]), shop_.horizon()};
      share_ = std::max<Count>(1, (round_end() - served) / static_cast<Count>(active_.size()));
    }
    return {menu_.of((*arms_)[active_[turn_].index]), share_, Phase::kExplore};
  }

  void observe(const Sales& sales) override {
    if (is_committed_ || sales.buyers < share_) return;
    active_[turn_].total += total_unit_reward(sales, revenue_range_);
    if (++turn_ < active_.size()) return;
    turn_ = 0;
    pulls_ += static_cast<double>(share_);
    eliminate();
  }

  std::vector<double> favourite() override { return arms_->contracts(leader_); }

 private:
  struct Arm {
    std::size_t index;
    double total;
  };

  Count round_end() const {
    const double exponent = first_round_exponent(rounds_) / first_round_exponent(round_);
    return static_cast<Count>(std::pow(static_cast<double>(shop_.horizon()), exponent) + 1e-9);
  }

  void eliminate() {
    Arm best = active_.front();
    for (const Arm& arm : active_) {
      if (earns_more(arm.total, best.total)) best = arm;
    }
    leader_ = best.index;
    const double chances =
        static_cast<double>(shop_.horizon()) * static_cast<double>(arms_->size());
    const double width = confidence_ * std::sqrt(std::log(chances) / pulls_);
    std::erase_if(active_, [&](const Arm& arm) {
      return arm.index != leader_ && (best.total - arm.total) / pulls_ >= width;
    });
  }

  const Shop& shop_;
  Interval revenue_range_;
  std::shared_ptr<const Arms> arms_;
  GridMenu menu_;
  int rounds_;
  double confidence_;
  std::vector<Arm> active_;
  std::size_t leader_ = 0;
  int round_ = 0;
  std::size_t turn_ = 0;  // among the active arms
  Count share_ = 0;       // of each in this round
  double pulls_ = 0;      // of each in the finished rounds
  bool is_committed_ = false;
};

class Elimination final : public BatchAlgorithm {
 public:
  explicit Elimination(const Parameters& keys)
      : grid_(keys), confidence_(keys.number("confidence", Range::above(0, 100), 1)) {
    if (keys.has("batches")) rounds_ = static_cast<int>(keys.integer("batches", 2, kMostRounds));
  }

  Outline outline(const Shop& shop) const override { return {grid_.at("elimination", shop), 1e-8}; }

  Effort effort(const Shop& shop) const override {
    return {bundle_count(outline(shop).grid, shop.offers()) * (rounds(shop) - 1),
            5e-8 * (1 + shop.offers())};
  }

  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    return [&shop, arms = std::make_shared<const Arms>(outline(shop).grid, shop.offers()),
            rounds = rounds(shop), confidence = confidence_](RandomStream /*unused*/) {
      return std::make_unique<EliminationPolicy>(shop, arms, rounds, confidence);
    };
  }

  // Their bound is ln(arms) sqrt(arms ln(arms T)) times the end of the first round. For rewards in
  // [0, 1], Hoeffding's bound gives the events that it needs from a confidence of 1.
  std::optional<TheoryExponents> proven_exponents(const Shop& shop) const override {
    if (confidence_ < 1) return {};
    const double growth = grid_.growth(shop);
    const double first_round = rounds_ ? first_round_exponent(*rounds_) : 0.5;
    return with_rounding(shop, growth, growth * shop.offers() / 2 + first_round, 1.5);
  }

 private:
  // The default ends the first round within a constant factor of sqrt(T).
  int rounds(const Shop& shop) const {
    const double enough = std::log2(std::log2(static_cast<double>(shop.horizon())));
    return rounds_.value_or(static_cast<int>(std::ceil(enough)));
  }

  ArmGrid grid_;
  double confidence_;
  std::optional<int> rounds_;
};

}  // namespace

void add_elimination(Algorithms& kinds) {
  kinds.add({"elimination",
             "batched successive elimination over the bundles of a grid",
             {"grid", "batches", "confidence"},
             [](const Parameters& keys) { return std::make_shared<Elimination>(keys); }});
}

}  // namespace contractlab::detail
