#include "contractlab/models/distributions/hard_markets.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/mixture.hpp"
#include "contractlab/models/settings/amounts.hpp"

namespace contractlab::detail {
namespace {

// The share above p is low / p from low to high, and then falls in a line to 0 at 1.
class EqualRevenue final : public Distribution {
 public:
  EqualRevenue(double low, double high)
      : low_(low), high_(high), top_density_(low / (high * (1 - high))) {}

  double cdf(double x) const override {
    if (x <= low_) return 0;
    return x <= high_ ? 1 - low_ / x : 1 - top_density_ * (1 - x);
  }
  double density(double x) const override {
    if (x < low_) return 0;
    return x < high_ ? low_ / (x * x) : top_density_;
  }
  double max_density() const override { return std::max(1 / low_, top_density_); }
  std::vector<double> jumps() const override { return {low_, high_}; }

 private:
  double low_;
  double high_;
  double top_density_;
};

// The base's types in (at - width, at] are larger by the width.
class Needle final : public Distribution, public MaybeAtoms {
 public:
  Needle(std::shared_ptr<const Distribution> base, double at, double width)
      : base_(std::move(base)),
        at_(at),
        width_(width),
        start_(std::max(0.0, at - width)),
        end_(std::min(1.0, at + width)),
        slack_(atoms_of(*base_).empty() ? 0 : 2 * kOnAtom),
        moved_{base_->cdf(start_ + slack_), base_->cdf(at + slack_)} {
    moved_.high = std::max(moved_.high, moved_.low);  // in a tail, rounding may reverse them
  }

  const Distribution& base() const { return *base_; }
  double at() const { return at_; }

  double cdf(double x) const override {
    const double before = base_->cdf(x);
    if (x <= start_ || x >= std::min(1.0, end_ + 2 * slack_)) return before;
    if (x <= at_) return std::min(before, moved_.low);
    const double arrived = std::clamp(base_->cdf(x - width_), moved_.low, moved_.high);
    return arrived + std::max(0.0, before - moved_.high);
  }
  double density(double x) const override {
    if (x < start_ || x > end_) return base_->density(x);
    return x < at_ ? 0 : base_->density(x) + base_->density(x - width_);
  }
  // The search's own grid would step over the needle.
  double max_density() const override {
    constexpr int kParts = 32;
    std::vector<double> points;
    for (int i = 1; i < kParts; ++i) points.push_back(at_ + (end_ - at_) * i / kParts);
    return std::max(base_->max_density(), search_max_density(*this, std::move(points), 1));
  }
  std::vector<double> jumps() const override {
    std::vector<double> all = {start_, at_, end_};
    for (const double jump : base_->jumps()) all.push_back(after_move(jump));
    std::erase_if(all, [](double jump) { return jump <= 0 || jump >= 1; });
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  }
  std::optional<Interval> units() const override { return base_->units(); }
  std::vector<Atom> atoms() const override {
    std::vector<Atom> all = atoms_of(*base_);
    for (Atom& atom : all) atom.type = after_move(atom.type);
    std::ranges::stable_sort(all, {}, &Atom::type);
    return all;
  }

 private:
  double after_move(double type) const {
    return type > start_ + slack_ && type <= at_ + slack_ ? std::min(1.0, type + width_) : type;
  }

  std::shared_ptr<const Distribution> base_;
  double at_;
  double width_;
  double start_;
  double end_;
  double slack_;    // puts an atom on either end of the moved types below that end
  Interval moved_;  // their quantiles in the base
};

std::shared_ptr<const Distribution> read_equal_revenue(const Parameters& keys,
                                                       const Distributions& /*kinds*/) {
  constexpr double kNearestEnd = 1e-6;
  const double low = read_amount(keys, "low", {kNearestEnd, 1 - kNearestEnd});
  const double high = read_amount(keys, "high", {kNearestEnd, 1 - kNearestEnd});
  if (high <= low) keys.fail("high", "must be above 'low'");
  return std::make_shared<EqualRevenue>(low, high);
}

std::shared_ptr<const Distribution> read_needle(const Parameters& keys,
                                                const Distributions& kinds) {
  constexpr double kRounding = 1e-15;
  auto base = kinds.read(keys.table("base"));
  const double at = read_amount(keys, "at", Range::above(0, 1));
  const double width = read_amount(keys, "width", {1e-9, 0.5});
  const double room = std::min(at, 1 - at);
  if (width > room + kRounding) {
    const double top = top_amount(keys);
    keys.fail("width", fmt::format("is {:g}, but a needle at {:g} has room for only {:g}",
                                   width * top, at * top, room * top));
  }
  return std::make_shared<Needle>(std::move(base), at, width);
}

}  // namespace

void add_hard_markets(Distributions& kinds) {
  kinds.add({"equal-revenue",
             "every price from low to high earns the same",
             {"low", "high"},
             read_equal_revenue});
  kinds.add({"needle",
             "a base, whose types just below a point move just above it",
             {"base", "at", "width"},
             read_needle});
}

std::vector<double> needle_tips(const Distribution& types) {
  std::vector<double> tips;
  if (const auto* needle = dynamic_cast<const Needle*>(&types)) {
    tips = needle_tips(needle->base());
    tips.push_back(needle->at());
  } else if (const auto* mixture = dynamic_cast<const Mixture*>(&types)) {
    for (const Mixture::Part& part : mixture->parts()) {
      const std::vector<double> more = needle_tips(*part.shape);
      tips.insert(tips.end(), more.begin(), more.end());
    }
  }
  return tips;
}

}  // namespace contractlab::detail
