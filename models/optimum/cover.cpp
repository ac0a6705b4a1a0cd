#include "contractlab/models/optimum/cover.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

#include <boost/math/tools/minima.hpp>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/smooth.hpp"

namespace contractlab::detail {
namespace {

// Touching regions, which cover the types (low, high].
struct Run {
  double low;
  double high;
  double value;
  int contracts;
};

// Adds points of (low, high] until the CDF is straight between them. It may step just after `low`.
void add_knots(const Distribution& types, double low, double high, double tolerance,
               std::vector<double>& knots) {
  constexpr double kBeside = 1e-11;
  constexpr double kProbe = 0.382;  // not the middle, where a symmetric spike would hide
  const auto is_straight = [&](double from) {
    const double line = std::lerp(types.cdf(from), types.cdf(high), kProbe);
    return std::abs(types.cdf(std::lerp(from, high, kProbe)) - line) <= tolerance;
  };
  if (high - low < 4 * kBeside || is_straight(low + kBeside)) return knots.push_back(high);
  add_knots(types, low, (low + high) / 2, tolerance, knots);
  add_knots(types, (low + high) / 2, high, tolerance, knots);
}

std::vector<double> find_knots(const Distribution& types, double reach) {
  constexpr int kLeast = 64;
  std::vector<double> ends = types.jumps();
  const auto jumps = static_cast<std::ptrdiff_t>(ends.size());
  for (int i = 1; i <= kLeast; ++i) ends.push_back(static_cast<double>(i) / kLeast);
  std::inplace_merge(ends.begin(), ends.begin() + jumps, ends.end());
  // A run may do best to end just above an atom.
  const auto plain = static_cast<std::ptrdiff_t>(ends.size());
  for (const Atom& atom : atoms_of(types)) ends.push_back(std::min(1.0, atom.type + 3 * kOnAtom));
  std::inplace_merge(ends.begin(), ends.begin() + plain, ends.end());
  // The peaks of a smooth density are round, so fewer knots show them.
  const double tolerance = std::clamp(reach / 1000, 1e-10, 2e-5) * (is_smooth(types) ? 10 : 1);
  std::vector<double> knots = {0};
  for (const double end : ends) {
    if (end > knots.back()) add_knots(types, knots.back(), end, tolerance, knots);
  }
  return knots;
}

// The runs of one length, by where they start.
class RunScan {
 public:
  RunScan(const Market& market, int contracts)
      : market_(&market), contracts_(contracts), width_(2 * contracts * market.buyer().reach()) {}

  void add_peaks(const std::vector<double>& knots, std::vector<Run>& runs) const {
    const std::vector<double> lows = starts(knots);
    double before = 0;
    Run here = at(lows[0]);
    for (std::size_t i = 0; i < lows.size(); ++i) {
      const Run next = i + 1 < lows.size() ? at(lows[i + 1]) : Run{};
      if (here.value >= before && here.value > next.value) runs.push_back(maximum(lows, i));
      before = here.value;
      here = next;
    }
  }

 private:
  double high(double low) const { return std::min(1.0, low + width_); }

  Run at(double low) const {
    const double covered = market_->types().cdf(high(low)) - market_->types().cdf(low);
    return {low, high(low), covered * market_->buyer().revenue(low + width_ / 2), contracts_};
  }

  // Those that put either end of the run on a knot.
  std::vector<double> starts(const std::vector<double>& knots) const {
    std::vector<double> lows(knots.begin(), std::ranges::upper_bound(knots, 1 - width_));
    const auto direct = static_cast<std::ptrdiff_t>(lows.size());
    std::transform(std::ranges::upper_bound(knots, width_), knots.end(), std::back_inserter(lows),
                   [this](double knot) { return knot - width_; });
    std::inplace_merge(lows.begin(), lows.begin() + direct, lows.end());
    lows.erase(std::unique(lows.begin(), lows.end()), lows.end());
    return lows;
  }

  // Looks two gaps to either side, as rounding may misorder two starts that nearly coincide.
  Run maximum(const std::vector<double>& lows, std::size_t peak) const {
    constexpr double kNothing = 1e-14;
    Run best = at(lows[peak]);
    if (best.value < kNothing) return best;
    const std::size_t last = std::min(peak + 2, lows.size() - 1);
    for (std::size_t i = peak - std::min<std::size_t>(peak, 2); i < last; ++i) {
      const auto start = [&](double share) { return std::lerp(lows[i], lows[i + 1], share); };
      const auto slope = [&](double share) {
        return market_->types().density(high(start(share))) -
               market_->types().density(start(share));
      };
      if (!(slope(1e-6) > 0 && slope(1 - 1e-6) <= 0)) continue;
      const auto depth = [&](double share) { return -at(start(share)).value; };
      const Run top = at(start(boost::math::tools::brent_find_minima(depth, 0.0, 1.0, 26).first));
      if (top.value > best.value) best = top;
    }
    return best;
  }

  const Market* market_;
  int contracts_;
  double width_;
};

// The runs that are worth the most together, without overlap and within the number of offers.
std::vector<Run> pick(std::vector<Run> runs, int offers) {
  std::ranges::stable_sort(runs, {}, &Run::high);
  // For each number of contracts, the runs that raised the best total of those that end no later.
  struct Record {
    double high;
    double total;
    const Run* last;
  };
  std::vector<std::vector<Record>> records(offers + 1, {{-1, 0, nullptr}});
  const auto best_below = [&](int contracts, double end) {
    return *(std::ranges::upper_bound(records[contracts], end, {}, &Record::high) - 1);
  };
  for (const Run& run : runs) {
    for (int contracts = run.contracts; contracts <= offers; ++contracts) {
      const int others = contracts - run.contracts;
      if (records[others].back().total + run.value <= records[contracts].back().total) continue;
      const double total = best_below(others, run.low).total + run.value;
      if (total > records[contracts].back().total) {
        records[contracts].push_back({run.high, total, &run});
      }
    }
  }
  std::vector<Run> picked;
  for (const Run* run = records[offers].back().last; run != nullptr;) {
    picked.push_back(*run);
    offers -= run->contracts;
    run = best_below(offers, run->low).last;
  }
  return picked;
}

// Around a density's only peak, the best cover is one run with the same density at both ends.
Run run_around(double peak, const Market& market) {
  const Distribution& types = market.types();
  const double width = 2 * market.offers() * market.buyer().reach();
  const auto should_rise = [&](double low) {
    return types.density(std::min(1.0, low + width)) > types.density(low);
  };
  Interval start = {std::max(0.0, peak - width), std::min(peak, 1 - width)};
  if (should_rise(start.high)) start.low = start.high;
  while (start.high - start.low > 1e-13) {
    const double middle = std::midpoint(start.low, start.high);
    (should_rise(middle) ? start.low : start.high) = middle;
  }
  return {start.low, start.low + width, 0, market.offers()};
}

std::vector<Run> best_runs(const Market& market) {
  const std::optional<double> peak = only_peak(market.types());
  if (peak && only_covers(market.buyer())) return {run_around(*peak, market)};
  const std::vector<double> knots = find_knots(market.types(), market.buyer().reach());
  std::vector<Run> runs;
  for (int length = 1; length <= market.offers(); ++length) {
    RunScan(market, length).add_peaks(knots, runs);
  }
  return pick(std::move(runs), market.offers());
}

// An unbounded density can hold much of its mass within one rounding of 0 or 1, so a region that
// is meant to end there must do so exactly.
std::vector<double> snapped_to_ends(std::vector<double> contracts, double reach) {
  constexpr double kRounding = 1e-15;
  if (contracts.front() > reach && contracts.front() - reach < kRounding) contracts.front() = reach;
  const double gap = 1 - (contracts.back() + reach);
  if (gap > 0 && gap < kRounding) contracts.back() = 1 - reach;
  return contracts;
}

}  // namespace

bool only_covers(const Buyer& buyer) {
  constexpr int kProbes = 61;
  const double reach = buyer.reach();
  if (std::isinf(reach) || buyer.revenue(1) <= 0) return false;
  for (int i = 1; i <= kProbes; ++i) {
    const double y = static_cast<double>(i) / kProbes;
    if (buyer.revenue(y) != buyer.revenue(1)) return false;
    if (buyer.boundary(0, y) > std::max(0.0, y - reach)) return false;
    for (const double gap : {reach / 2, 2 * reach, 5 * reach}) {
      if (gap < y && std::abs(buyer.boundary(y - gap, y) - (y - gap / 2)) > kSameBoundary) {
        return false;
      }
    }
  }
  return true;
}

std::vector<double> best_cover(const Market& market) {
  const double reach = market.buyer().reach();
  std::vector<double> contracts;
  if (2 * reach * market.offers() >= 1) {  // all types can be covered
    const int needed = std::clamp(static_cast<int>(std::ceil(0.5 / reach)), 1, market.offers());
    for (int i = 0; i < needed; ++i) contracts.push_back((i + 0.5) / needed);
    return snapped_to_ends(std::move(contracts), reach);
  }

  for (const Run& run : best_runs(market)) {
    for (int i = 0; i < run.contracts; ++i) contracts.push_back(run.low + (2 * i + 1) * reach);
  }
  if (contracts.empty()) contracts.push_back(1);
  std::ranges::sort(contracts);
  return snapped_to_ends(std::move(contracts), reach);
}

}  // namespace contractlab::detail
