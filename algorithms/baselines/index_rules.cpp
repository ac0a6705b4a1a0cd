// UCB1 and KL-UCB. After one pull each, they take the first arm with the largest index.

#include <bit>
#include <cmath>
#include <tuple>

#include "contractlab/algorithms/baselines/arm_player.hpp"
#include "contractlab/algorithms/baselines/ucb_lanes.hpp"
#include "contractlab/algorithms/oracle/simd.hpp"

namespace contractlab::detail::baselines {
namespace {

// Auer, Cesa-Bianchi and Fischer (2002): mean + confidence * sqrt(2 ln t / pulls).
struct UcbIndex {
  static constexpr Count kChoicesInSpan = 16;  // for each arm

  double of(const Arm& arm, double log_time) const {
    const auto pulls = static_cast<double>(arm.pulls);
    return arm.successes / pulls + confidence * std::sqrt(2 * log_time / pulls);
  }

  bool exceeds(const Arm& arm, double log_time, double index) const {
    const auto pulls = static_cast<double>(arm.pulls);
    const double lacking = index * pulls - arm.successes;
    return lacking * std::abs(lacking) < 2 * confidence * confidence * log_time * pulls;
  }

  double confidence;
};

// The divergence is convex in q, so Newton's steps fall to the root from any start above it.
double highest_share(double p, double divergence) {
  if (p >= 1 || divergence <= 0) return p;
  if (p <= 0) return -std::expm1(-divergence);
  const double near_p = p + divergence + std::sqrt(divergence * (divergence + 2 * p));
  const double near_one = 1 - (1 - p) * std::exp((p * std::log(p) - divergence) / (1 - p));
  double q = std::min(near_p, near_one);
  while (q < 1) {
    const double step = (bernoulli_divergence(p, q) - divergence) * q * (1 - q) / (q - p);
    if (!(step > 1e-15 * q)) break;
    q -= step;
  }
  return q;
}

// Garivier and Cappé (2011), with c = 0: the revenue at the highest share q for which
// pulls * KL(mean share, q) <= ln t.
struct KlIndex {
  static constexpr Count kChoicesInSpan = 64;

  explicit KlIndex(double /*confidence*/) {}

  static double of(const Arm& arm, double log_time) {
    return arm.revenue_at(
        highest_share(arm.mean_share(), log_time / static_cast<double>(arm.pulls)));
  }

  static bool exceeds(const Arm& arm, double log_time, double revenue) {
    if (revenue >= arm.revenue.high) return false;
    const double mean = arm.mean_share();
    return revenue < arm.revenue_at(mean) ||
           static_cast<double>(arm.pulls) * bernoulli_divergence(mean, arm.share_at(revenue)) <
               log_time;
  }
};

// The index of an arm that rests rises only with ln t. So a ceiling on it holds for a span of time,
// and most choices only show that the leader is above all ceilings. Where batches grow, so many
// indices are close that the ceilings themselves decide, which moves ln t by at most 1/16.
template <typename Index>
class IndexRule {
 public:
  explicit IndexRule(const RuleSetup& setup)
      : arms_(setup.arms),
        batch_(setup.batch),
        index_{setup.confidence},
        first_leaf_(std::bit_ceil(arms_.size())),
        ceilings_(2 * first_leaf_, -HUGE_VAL) {}

  std::size_t choose(Count served) {
    if (served >= span_end_) begin_span(served);
    if (!index_.exceeds(arms_[leader_], log_times_.low, ceilings_[1])) compare_indices(served);
    return leader_;
  }

  void learn(std::size_t /*arm*/, Count /*pulls*/, double /*successes*/) {}

 private:
  void begin_span(Count served) {
    const auto longest = static_cast<double>(Index::kChoicesInSpan * std::ssize(arms_)) *
                         static_cast<double>(batch_.fixed);
    span_end_ = served + 1 +
                static_cast<Count>(std::min(static_cast<double>(served) / 16,
                                            batch_.growth > 0 ? HUGE_VAL : longest));
    log_times_ = {std::log(served), std::log(batch_.growth > 0 ? served : span_end_)};
    for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
      ceilings_[first_leaf_ + arm] =
          arm == leader_ ? -HUGE_VAL : index_.of(arms_[arm], log_times_.high);
    }
    for (std::size_t node = first_leaf_; --node > 0;) {
      ceilings_[node] = std::max(ceilings_[2 * node], ceilings_[2 * node + 1]);
    }
  }

  void set_ceiling(std::size_t arm, double ceiling) {
    std::size_t node = first_leaf_ + arm;
    for (ceilings_[node] = ceiling; node > 1; node /= 2) {
      ceilings_[node / 2] = ceiling = std::max(ceiling, ceilings_[node ^ 1U]);
    }
  }

  std::size_t highest_ceiling() const {
    std::size_t node = 1;
    while (node < first_leaf_) {
      node = 2 * node + static_cast<std::size_t>(ceilings_[2 * node + 1] > ceilings_[2 * node]);
    }
    return node - first_leaf_;
  }

  void compare_indices(Count served) {
    if (arms_.size() == 1) return;
    const std::size_t last = leader_;
    const double own = index_.of(arms_[last], log_times_.high);
    if (own < ceilings_[1]) {
      leader_ = highest_ceiling();
      set_ceiling(leader_, -HUGE_VAL);
      set_ceiling(last, own);
      if (index_.exceeds(arms_[leader_], log_times_.low, ceilings_[1])) return;
    }
    if (batch_.growth > 0) return;

    // The ceilings leave it open, so the indices themselves are compared.
    const double log_time = std::log(served);
    std::size_t best = leader_;
    double highest = index_.of(arms_[best], log_time);
    for (std::size_t node = 1; node > 0;) {
      if (ceilings_[node] >= highest && node < first_leaf_) {
        node *= 2;
        continue;
      }
      if (const std::size_t arm = node - first_leaf_; ceilings_[node] >= highest) {
        const double index = index_.of(arms_[arm], log_time);
        if (index > highest || (index == highest && arm < best)) {
          std::tie(best, highest) = std::pair(arm, index);
        }
      }
      node >>= static_cast<unsigned>(std::countr_one(node));  // on to the next subtree, if any
      node += node > 0 ? 1 : 0;
    }
    if (best == leader_) return;
    set_ceiling(leader_, index_.of(arms_[leader_], log_times_.high));
    set_ceiling(leader_ = best, -HUGE_VAL);
  }

  std::span<const Arm> arms_;
  BatchSize batch_;
  Index index_;
  std::size_t leader_ = 0;
  Count span_end_ = 0;
  Interval log_times_;
  std::size_t first_leaf_;
  // A tree of maxima over each index at the span's end, but the leader's.
  std::vector<double> ceilings_;
};

// UCB1 changes its arm for every other buyer. Among few arms, a scan without branches is quickest.
class UcbScan {
 public:
  static constexpr std::size_t kMostArms = kUcbTag + 1;

  explicit UcbScan(const RuleSetup& setup)
      : arms_(setup.arms), root_(setup.confidence), pairs_((arms_.size() + 1) / 2) {
    for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
      pairs_[arm / 2].tags[arm % 2] = kUcbTag - arm;
    }
  }

  std::size_t choose(Count served) {
    const double root = root_.at(served);
    Reals highest = {};
    for (const Pair& pair : pairs_) {
      const auto bits = std::bit_cast<Bits>(pair.means + root * pair.widths);
      const auto tagged = std::bit_cast<Reals>((bits & ~kUcbTag) | pair.tags);
      highest = highest > tagged ? highest : tagged;
    }
    return ~std::bit_cast<std::uint64_t>(std::max(highest[0], highest[1])) & kUcbTag;
  }

  void learn(std::size_t arm, Count /*pulls*/, double /*successes*/) {
    const double weight = 1 / static_cast<double>(arms_[arm].pulls);
    pairs_[arm / 2].means[arm % 2] = arms_[arm].successes * weight;
    pairs_[arm / 2].widths[arm % 2] = std::sqrt(weight);
  }

  void post_to_all(PriceRun& run, Count served, const ArmPlan& plan, std::span<Arm> arms) {
    if (arms.size() > UcbLanes::kArms || uses_scalar_twins()) return;
    UcbLanes lanes;
    lanes.pulls.fill(HUGE_VAL);
    for (std::size_t arm = 0; arm < arms.size(); ++arm) {
      lanes.pulls[arm] = static_cast<double>(arms[arm].pulls);
      lanes.successes[arm] = arms[arm].successes;
      lanes.thresholds[arm] = run.threshold(arm);
      lanes.if_sold[arm] = plan.successes[arm][0];
      lanes.if_refused[arm] = plan.successes[arm][1];
    }
    lanes.play(root_, served, run.quantiles(), run.post_to_all().data());
    for (std::size_t arm = 0; arm < arms.size(); ++arm) {
      arms[arm].pulls = static_cast<Count>(lanes.pulls[arm]);
      arms[arm].successes = lanes.successes[arm];
      learn(arm, 0, 0);
    }
  }

 private:
  using Reals [[gnu::vector_size(16)]] = double;
  using Bits [[gnu::vector_size(16)]] = std::uint64_t;

  struct Pair {
    Reals means;
    Reals widths;
    Bits tags;
  };

  std::span<const Arm> arms_;
  UcbRoot root_;
  std::vector<Pair> pairs_;
};

}  // namespace

void play_ucb(const ArmPlan& plan, LiveShop& shop, RandomStream& random) {
  if (plan.batch.is_single() && plan.arms.size() <= UcbScan::kMostArms) {
    ArmPlayer<UcbScan>(plan, shop, random).play();
  } else {
    ArmPlayer<IndexRule<UcbIndex>>(plan, shop, random).play();
  }
}

void play_kl_ucb(const ArmPlan& plan, LiveShop& shop, RandomStream& random) {
  ArmPlayer<IndexRule<KlIndex>>(plan, shop, random).play();
}

}  // namespace contractlab::detail::baselines
