#include "contractlab/algorithms/narrowing/practical_tuning.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "contractlab/algorithms/narrowing/readings.hpp"

namespace contractlab::detail::narrowing {
namespace {

// These two are times T^(-1/3). Below the second, a phase follows only one that lost less than a
// share of sqrt(T). That holds among near ties, but seldom round a smooth peak.
constexpr double kFinestSpacing = 2;
constexpr double kNeededSpacing = 11;
constexpr double kCheapPhase = 0.15;
constexpr double kCheapPhaseDeviations = 2.5;

constexpr int kRepeats = 4;  // phases that stay on the finest lattice
// What a cell's excess over its neighbours must pass, in the first repeat and then each time more.
constexpr double kFirstExcess = 0.7;
constexpr double kExcessStep = 0.6;

constexpr double kDeviations = 2;  // of a reading, to either side
constexpr double kMargin = 0.5;    // times the spacing
constexpr double kWindowSlope = 0.5;
constexpr double kCautionPerPhase = 0.25;
constexpr double kLossBudget = 8;  // times the precision, for each reading
constexpr double kSteepestPooling = 4;
constexpr std::size_t kMostLinks = 8192;

// A narrow window's readings vary little, so the same buyers can read a finer lattice.
Schedule practical_schedule(const MenuSpace& space, double horizon) {
  const double relative_cost = space.has_windows() ? std::clamp(7 * space.window(), 0.2, 1.0) : 1;
  return Schedule(std::cbrt(horizon / relative_cost) / kFinestSpacing);
}

// A reading, less and plus its noise.
struct Bounds {
  double place;
  double low;
  double high;
};

// With one more just outside each end of [0, 1].
std::vector<Bounds> bounds_of(const Readings& readings, double deviations, bool has_windows) {
  constexpr double kOutside = 1e-9;
  const double at_zero = has_windows ? 0 : 1;
  std::vector<Bounds> all = {{-kOutside, at_zero, at_zero}};
  for (const Reading& reading : readings.taken()) {
    const double doubt = deviations * reading.noise();
    all.push_back({reading.place, std::max(0.0, reading.share() - doubt),
                   std::min(1.0, reading.share() + doubt)});
  }
  all.push_back({1 + kOutside, 0, 0});
  return all;
}

constexpr int kNeighbours = 8;  // on each side, past the next cell, which a needle may reach

Reading pooled_cells(const Readings& readings, int first, int last) {
  Reading all;
  for (int cell = std::max(first, 0); cell <= std::min(last, readings.size()); ++cell) {
    if (readings[cell].buyers > 0) all.pool(readings[cell]);
  }
  return all;
}

// By how many standard errors a cell's reading stands above the line through its neighbours. It is
// 0 where those have not been read.
double excess_over_neighbours(const Readings& readings, int cell) {
  const Reading& own = readings[cell];
  const Reading left = pooled_cells(readings, cell - 1 - kNeighbours, cell - 2);
  const Reading right = pooled_cells(readings, cell + 2, cell + 1 + kNeighbours);
  if (own.buyers == 0 || left.buyers == 0 || right.buyers == 0) return 0;
  const double way = (own.place - left.place) / (right.place - left.place);
  const auto squared = [](double x) { return x * x; };
  const double variance =
      squared(own.noise()) + squared((1 - way) * left.noise()) + squared(way * right.noise());
  return (own.share() - std::lerp(left.share(), right.share(), way)) / std::sqrt(variance);
}

// A window gains the buyers whom its ends pass, at about the density that it holds. But where the
// curve jumps, one crowd may have come in before another left.
double highest_window_share(double place, const Bounds& left, const Bounds& right, double window,
                            double slope) {
  const double higher = std::max(left.high, right.high);
  const double jump = std::max(left.low - right.high, right.low - left.high);
  if (jump > kSteepestPooling * (right.place - left.place)) return left.high + right.high;
  const double passed = std::min({place - left.place, right.place - place, window});
  return higher + slope * passed * std::max(1.0, higher / window);
}

}  // namespace

PracticalTuning::PracticalTuning(const Shop& shop)
    : Tuning(practical_schedule(MenuSpace(shop), static_cast<double>(shop.horizon()))),
      space_(shop),
      horizon_(static_cast<double>(shop.horizon())),
      may_miss_crowds_(space_.has_windows() && may_have_crowds(shop)) {}

bool PracticalTuning::is_last(const PhaseSummary& ended) const {
  if (precision(ended.phase) * std::cbrt(horizon_) > kNeededSpacing) return false;
  if (may_miss_crowds_) return true;  // sales cannot show what all the menus lose
  const double cheap = kCheapPhase * space_.revenue_span() * std::sqrt(horizon_);
  return ended.phase >= schedule().halvings + kRepeats ||
         ended.loss > cheap + kCheapPhaseDeviations * ended.loss_noise;
}

// Among thousands of cells, noise lifts many as high as a small needle does. So the repeats read
// those again, and ask more of them each time.
bool PracticalTuning::reads(int phase, const Readings& readings, int cell) const {
  const int repeat = phase - schedule().halvings;
  return repeat < 1 ||
         excess_over_neighbours(readings, cell) > kFirstExcess + kExcessStep * (repeat - 1);
}

// Early phases are cheap, and their mistakes are dear.
double PracticalTuning::caution(int phase) const {
  return 1 + kCautionPerPhase * std::max(0, schedule().halvings - 1 - phase);
}

// Twice a reading's standard error. It halves in every phase, even where the lattice stays.
double PracticalTuning::precision(int phase) const {
  return std::ldexp(schedule().spacing(0), -phase);
}

Count PracticalTuning::readings_needed(int phase, double share) const {
  const double error = precision(phase) / 2;
  const double variance = std::min(0.25, share * (1 - share) + precision(phase));
  return static_cast<Count>(std::ceil(caution(phase) * variance / (error * error)));
}

double PracticalTuning::loss_budget(int phase) const {
  return kLossBudget * space_.revenue_span() * precision(phase) *
         static_cast<double>(readings_needed(phase, 0.5));
}

double PracticalTuning::steepest_pooling() const { return kSteepestPooling; }

std::optional<std::size_t> PracticalTuning::most_links() const { return kMostLinks; }

// The low curve joins the readings' lower bounds. The share above a place never rises, so the high
// one keeps each upper bound until the next reading, as if a crowd stood just before that.
Estimates PracticalTuning::estimates(int phase, int size, const Readings& before) const {
  const double care = caution(phase - 1);
  const std::vector<Bounds> bounds =
      bounds_of(before, kDeviations * std::sqrt(care), space_.has_windows());
  std::vector<double> low(size + 1);
  std::vector<double> high(size + 1);
  std::size_t passed = 0;
  double lowest_high = 1;
  for (int point = 0; point <= size; ++point) {
    const double place = static_cast<double>(point) / size;
    while (bounds[passed + 1].place <= place + kSameBoundary) {
      lowest_high = std::min(lowest_high, bounds[++passed].high);
    }
    const Bounds& left = bounds[passed];
    const Bounds& right = bounds[passed + 1];
    const double way = std::max(0.0, place - left.place) / (right.place - left.place);
    const double highest =
        space_.has_windows()
            ? highest_window_share(place, left, right, space_.window(), kWindowSlope * care)
            : lowest_high;
    low[point] = std::lerp(left.low, right.low, way);
    const bool is_unseen = may_miss_crowds_ && right.place - left.place > space_.window();
    high[point] = is_unseen ? 1 : std::max(highest, low[point]);
  }
  Band cautious(low, high);
  return {std::move(cautious), Band(std::move(high), std::move(low)),
          kMargin * care * space_.revenue_span() / size};
}

}  // namespace contractlab::detail::narrowing
