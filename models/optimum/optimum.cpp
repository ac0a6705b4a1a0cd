#include "contractlab/models/optimum/optimum.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <span>
#include <utility>

#include "contractlab/models/buyers/affine_buyer.hpp"
#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/hard_markets.hpp"
#include "contractlab/models/distributions/smooth.hpp"
#include "contractlab/models/optimum/climb.hpp"
#include "contractlab/models/optimum/cover.hpp"
#include "contractlab/models/optimum/interruption.hpp"
#include "contractlab/models/optimum/pinned.hpp"
#include "contractlab/models/optimum/sketch.hpp"
#include "contractlab/models/optimum/survey.hpp"

namespace contractlab::detail {
namespace {

// Her regions touch, and none begins at 0 or ends at 1 but the last.
bool is_plain(const Buyer& buyer) {
  return as_affine(buyer) != nullptr && std::isinf(buyer.reach());
}

bool is_smooth_market(const Market& market) {
  return is_plain(market.buyer()) && as_affine(market.buyer())->is_smooth() &&
         is_smooth(market.types());
}

// The sketch needs no detail then. Only the corners of a user's buyer may want a closer survey.
bool has_smooth_sketch(const Market& market) {
  const Buyer& buyer = market.buyer();
  return is_smooth_market(market) ||
         (as_affine(buyer) == nullptr && std::isinf(buyer.reach()) && is_smooth(market.types()));
}

// A distribution as boundaries strictly between 0 and 1 see it: with no steps at the ends.
class Interior final : public Distribution {
 public:
  explicit Interior(const Distribution& types) : types_(&types) {}

  double cdf(double x) const override { return types_->cdf(std::clamp(x, 2 * kOnAtom, kBelowTop)); }
  double density(double x) const override { return types_->density(x); }

 private:
  const Distribution* types_;
};

// A climb ends within rounding of an atom, but a price should be the very value.
std::vector<double> snapped_to_atoms(const Market& market, const std::vector<Atom>& atoms,
                                     std::vector<double> contracts) {
  for (double& contract : contracts) {
    const auto atom = std::ranges::lower_bound(atoms, contract - kSameBoundary, {}, &Atom::type);
    if (atom == atoms.end() || atom->type == 0 || atom->type > contract + kSameBoundary) continue;
    const double enough = market.value(contracts) - 2 * kOnAtom;
    const double found = std::exchange(contract, atom->type);
    if (!std::ranges::is_sorted(contracts) || market.value(contracts) < enough) contract = found;
  }
  return contracts;
}

// How far the survey goes. The more jumps, the more basins there are, and the closer together.
struct Effort {
  Effort(const Market& market, std::size_t jumps) {
    const auto count = static_cast<double>(jumps);
    const double offers = market.offers();
    const double affordable = 512 * std::sqrt(2 / std::max(2.0, offers - 1));
    const double least = std::isinf(market.buyer().reach()) ? 64 : 192;
    breadth = static_cast<std::size_t>(std::max({least, 2 * offers, std::min(count, affordable)}));
    climbs = breadth / 8;
    fineness = std::clamp(0.003 / std::max(count, market.max_density()), 1e-8, 3e-5);
    // A reach makes ridges of its own.
    const bool is_unlimited = std::isinf(market.buyer().reach());
    smooth_breadth = is_unlimited ? std::max(32, 2 * market.offers()) : breadth;
    smooth_fineness = is_unlimited ? 2e-3 / std::ceil(offers / 4) : fineness;
    if (!has_smooth_sketch(market)) return;
    smooth_breadth = std::min<std::size_t>(smooth_breadth, std::max(12, 4 * market.offers()));
    if (!is_smooth_market(market)) return;
    // Its peaks are round, so a coarse lattice shows them all, and a climb of the sketch may leave
    // the last digits to the exact one.
    smooth_fineness *= 9;
    aside = 2;
    finest_step = 1e-5;
  }

  std::size_t breadth;
  std::size_t climbs;  // on each lattice
  double fineness;
  int aside = 4;  // these two are of the climbs
  double finest_step = kFinestStep;
  // These are enough where the sketch needs no detail.
  std::size_t smooth_breadth;
  double smooth_fineness;
};

// Whether contracts are too near each other or the top for the lattice to part them. A spare offer
// may then have its best use among them, which only a finer lattice shows.
bool is_crowded(std::span<const double> contracts, const Survey& survey) {
  constexpr double kLeastSteps = 3;
  for (std::size_t k = 0; k < contracts.size(); ++k) {
    const double next = k + 1 < contracts.size() ? contracts[k + 1] : 1;
    if (next - contracts[k] < kLeastSteps * survey.spacing_at(next)) return true;
  }
  return false;
}

// The maxima of the sketch, best first.
std::vector<Optimum> find_maxima(const Market& market, const Sketch& sketch,
                                 const std::vector<double>& jumps, double tolerance) {
  const ValueTerms terms(market.buyer(), sketch);
  const Climber climber(market.buyer(), terms, jumps);
  const Effort effort(market, jumps.size());
  Survey survey(market.buyer(), terms, market.offers());
  std::vector<Optimum> maxima;
  double best = -std::numeric_limits<double>::infinity();
  const auto floor = [&] { return best - survey.slack(best) - 2 * sketch.error(); };
  for (;;) {
    const double detail = sketch.take_finest_detail();
    for (const Optimum& peak : survey.peaks(effort.climbs)) {
      if (!maxima.empty() && peak.value < floor()) break;
      Interruptible::check();
      const double step = survey.spacing_at(peak.contracts.back());
      if (auto maximum = climber.climb(peak.contracts,
                                       {step, step, effort.aside, effort.finest_step}, maxima)) {
        best = std::max(best, maximum->value);
        maxima.push_back(std::move(*maximum));
      }
    }
    const Optimum& leader = *std::ranges::max_element(maxima, {}, &Optimum::value);
    const double enough =
        is_crowded(leader.contracts, survey) ? 0 : effort.smooth_fineness * detail;
    if (survey.fineness() <= std::max(effort.fineness, enough) ||
        survey.slack(best) <= tolerance * best) {
      break;
    }
    sketch.take_finest_detail();  // what the climbs met does not count
    survey.zoom(floor(), detail < 1 ? effort.breadth : effort.smooth_breadth);
  }
  std::ranges::stable_sort(maxima, std::greater(), &Optimum::value);
  return maxima;
}

}  // namespace

Optimum find_optimum(const Market& market, double tolerance) {
  Interruptible::check();
  if (only_covers(market.buyer())) return without_idle_contracts(market, best_cover(market));

  constexpr std::size_t kMostFinalists = 16;
  const std::vector<Atom> atoms = atoms_of(market.types());
  std::vector<double> jumps = market.types().jumps();
  // Most demand curves have atoms at the ends, which need not slow the search down.
  const bool ignores_ends = !atoms.empty() && is_plain(market.buyer());
  if (!atoms.empty() && !ignores_ends) {
    if (atoms.front().type == 0) jumps.insert(jumps.begin(), 0);
    if (atoms.back().type == 1) jumps.push_back(kBelowTop);
  }
  const Interior interior(market.types());
  const Sketch sketch(ignores_ends ? interior : market.types(), jumps, has_smooth_sketch(market));
  const std::vector<Optimum> maxima = find_maxima(market, sketch, jumps, tolerance);
  const double too_close_to_call = 5 * sketch.error();
  const Climber climber(market.buyer(), {market.buyer(), market.types()}, jumps);
  std::vector<Optimum> finalists;
  const auto finish = [&](const std::vector<double>& start) {
    Interruptible::check();
    auto maximum = climber.climb(start, {1e-6, 1e-2, jumps.empty() ? 2 : 4}, finalists);
    if (maximum) finalists.push_back(std::move(*maximum));
  };
  for (const Optimum& maximum : maxima) {
    if (maximum.value < maxima[0].value - too_close_to_call || finalists.size() == kMostFinalists) {
      break;
    }
    finish(maximum.contracts);
  }
  for (const double tip : needle_tips(market.types())) {
    const Optimum known = *std::ranges::max_element(finalists, {}, &Optimum::value);
    for (const auto& start : bundles_with_boundary_at(market, tip, known.contracts)) finish(start);
  }
  if (!std::isinf(market.buyer().reach())) finish(best_cover(market));
  const Optimum& best = *std::ranges::max_element(finalists, {}, &Optimum::value);
  return without_idle_contracts(market, snapped_to_atoms(market, atoms, best.contracts));
}

Optimum without_idle_contracts(const Market& market, std::vector<double> contracts) {
  contracts.erase(std::unique(contracts.begin(), contracts.end()), contracts.end());
  const double enough = market.value(contracts) - 1e-14;
  for (std::size_t k = contracts.size(); k-- > 0 && contracts.size() > 1;) {
    std::vector<double> fewer = contracts;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(k));
    if (market.value(fewer) >= enough) contracts = std::move(fewer);
  }
  return {market.value(contracts), std::move(contracts)};
}

Market market_for(const Buyer& buyer, std::shared_ptr<const Distribution> types, int offers) {
  return {offers, std::shared_ptr<const Buyer>(std::shared_ptr<void>(), &buyer), std::move(types)};
}

}  // namespace contractlab::detail
