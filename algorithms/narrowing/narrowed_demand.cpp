#include "contractlab/algorithms/narrowing/narrowed_demand.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

namespace contractlab::detail::narrowing {
namespace {

constexpr std::size_t kFewestKnots = 256;  // that pooling leaves
constexpr double kOffTheLine = 3.5;        // standard errors
constexpr int kFirstUpdates = 30;          // a belief grows rough at a corner only step by step

// Most optimistic trials expect no more than the phases may have missed: one spacing, down to a
// sixteenth of it. The rest are free, and can mend a wrong drop.
constexpr double kBoundedOptimism = 0.75;
constexpr double kOptimismOctaves = 4;
constexpr double kCrowdSlope = 8;  // in a gap this steep, a crowd may stand anywhere

Reading pooled(std::span<const Reading> readings) {
  Reading all;
  for (const Reading& reading : readings) all.pool(reading);
  return all;
}

// Whether all are within their noise of the least-squares line.
bool lie_on_a_line(std::span<const Reading> readings) {
  if (readings.size() < 3) return readings.size() == 1;
  const Reading centre = pooled(readings);
  double spread = 0;
  double covariance = 0;
  for (const Reading& reading : readings) {
    const double offset = reading.place - centre.place;
    spread += static_cast<double>(reading.buyers) * offset * offset;
    covariance += static_cast<double>(reading.buyers) * offset * (reading.share() - centre.share());
  }
  return std::ranges::all_of(readings, [&](const Reading& reading) {
    const double line = centre.share() + covariance / spread * (reading.place - centre.place);
    return std::abs(reading.share() - line) <= kOffTheLine * reading.noise();
  });
}

// The learner's every trial takes time in proportion to its readings, so straight runs are pooled.
void add_pooled(std::span<const Reading> readings, std::size_t longest,
                std::vector<Reading>& knots) {
  if (readings.size() <= longest && lie_on_a_line(readings)) {
    return knots.push_back(pooled(readings));
  }
  add_pooled(readings.first(readings.size() / 2), longest, knots);
  add_pooled(readings.subspan(readings.size() / 2), longest, knots);
}

class NarrowedDemand final : public thompson::AlteredDemand {
 public:
  NarrowedDemand(const Shop& shop, const Readings& readings, Contracts start,
                 const Survivors* limit)
      : AlteredDemand(thompson::demand_in(shop)),
        has_windows_(MenuSpace(shop).has_windows()),
        searches_freely_(limit == nullptr && may_have_crowds(shop)),
        spacing_(1.0 / readings.size()),
        start_(std::move(start)),
        limit_(limit) {
    const std::vector<Reading> taken = readings.taken();
    add_pooled(taken, 1 + taken.size() / kFewestKnots, knots_);
  }

  thompson::Belief prior() const override {
    thompson::Belief belief = AlteredDemand::prior();
    for (const Reading& knot : knots_) {
      belief.read(knot.place, has_windows_ ? knot.hits : knot.buyers - knot.hits, knot.buyers);
    }
    for (int i = 0; i < kFirstUpdates; ++i) belief.update();
    return belief;
  }

  int informative_trials() const override {
    return searches_freely_ ? AlteredDemand::informative_trials() : 1;
  }

  void optimistic_curve(const Polyline& mean, double noise, RandomStream& random,
                        Polyline& optimistic) const override {
    AlteredDemand::optimistic_curve(mean, noise, random, optimistic);
    if (searches_freely_ || random.uniform() >= kBoundedOptimism) return;
    const double most =
        spacing_ * std::exp(-kOptimismOctaves * std::numbers::ln2 * random.uniform());
    for (std::size_t i = 0; i < optimistic.size(); ++i) {
      const std::size_t piece = mean.piece_at(optimistic.x[i]);
      if (std::abs(mean.slope(piece)) > kCrowdSlope) continue;
      const double level = mean.on(piece, optimistic.x[i]);
      optimistic.y[i] = std::clamp(optimistic.y[i], level - most, level + most);
    }
  }

  Contracts best(const Polyline& curve, const thompson::Starts& starts, double tolerance,
                 RandomStream& random) override {
    const thompson::Starts known = starts.empty() ? thompson::Starts{start_} : starts;
    Contracts found = AlteredDemand::best(curve, known, tolerance, random);
    if (limit_ != nullptr && !limit_->contains(found)) found = known.front();
    return value(curve, found) > value(curve, start_) ? found : start_;
  }

  // Without crowds, the phases have read every place that could matter.
  Contracts any(const Polyline& curve, const Contracts& leader,
                RandomStream& random) const override {
    return searches_freely_ ? AlteredDemand::any(curve, leader, random) : leader;
  }

 private:
  bool has_windows_;
  bool searches_freely_;  // as `thompson` does, for a crowd that hid from the coarse phases
  std::vector<Reading> knots_;
  double spacing_;
  Contracts start_;
  const Survivors* limit_;
};

}  // namespace

std::unique_ptr<thompson::Demand> narrowed_demand(const Shop& shop, const Readings& readings,
                                                  Contracts start, const Survivors* limit) {
  return std::make_unique<NarrowedDemand>(shop, readings, std::move(start), limit);
}

}  // namespace contractlab::detail::narrowing
