#include "contractlab/results/service/solve.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/parallel/family_checks.hpp"
#include "contractlab/engine/study/family.hpp"
#include "contractlab/models/buyers/adjusted_buyer.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/optimum/rounded_menus.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/results/service/held_notes.hpp"
#include "contractlab/results/statistics/bootstrap.hpp"

namespace contractlab::detail {
namespace {

constexpr Interval kNoUnits = {0, 1};

// With a second offer this buyer would pay the dearer, as no buyer of one product does.
bool has_one_posted_price(const Market& market) {
  const Buyer& buyer = market.buyer();
  return market.offers() == 1 && buyer.boundary(0, 0.5) == 0.5 && buyer.boundary(0.25, 0.5) == 0.5;
}

// The best rounded menus of 1, 2, ... offers, up to one more than the market has.
std::map<int, ValuedMenu> menus_by_offers(const Market& market,
                                          const std::shared_ptr<const Distribution>& types,
                                          Interval units,
                                          const std::vector<Unbinned::File>& files) {
  constexpr double kTolerance = 2e-5;  // far less than rounding may lose
  constexpr int kMostListed = 12;      // apart from the market's own number and its neighbours
  std::map<int, ValuedMenu> menus;
  const ValuedMenu* fewer = nullptr;
  const int most = has_one_posted_price(market) ? 1 : std::min(market.offers() + 1, kMostOffers);
  for (int offers = 1; offers <= most; ++offers) {
    if (offers > kMostListed && offers < market.offers() - 1) continue;
    const Market resized = market_for(market.buyer(), types, offers);
    const ValuedMenu menu = round_menu(resized, units, find_optimum(resized, kTolerance), files);
    fewer = &(menus[offers] = fewer != nullptr && fewer->revenue >= menu.revenue ? *fewer : menu);
  }
  return menus;
}

void check_menu(const std::vector<double>& contracts, const Market& market) {
  const Interval units = units_of(market).value_or(kNoUnits);
  for (const double contract : contracts) {
    if (contract > units.low && contract <= units.high) continue;
    throw InputError(fmt::format("--menu: {} is outside the range of contracts, ({}, {}]", contract,
                                 units.low, units.high));
  }
}

// Weights that are not whole numbers do not tell how large the sample was, so it has no interval.
void describe_rows(const Market& market, Interval units, const Unbinned& unbinned,
                   Solution& solution) {
  const bool counts_buyers = unbinned.counts_buyers();
  for (const Unbinned::File& file : unbinned.files) {
    solution.rows += counts_buyers ? file.rows->size() : std::ssize(file.rows->values());
    if (file.rows->is_weighted()) solution.row_noun = counts_buyers ? "buyer" : "weighted value";
  }
  if (counts_buyers) {
    solution.interval = revenue_interval(market, units, solution.menu());
    solution.few_rows = rests_on_few_rows(market);
  }
}

// Its best menu is the one that most buyers meet, and a user's own sells only while the stock
// lasts.
void limit_to_stock(const Stock& stock, Solution& solution) {
  solution.best = value_menu(*solution.market.first.truth, kNoUnits, stock.main_menu(0));
  solution.best.revenue = solution.market.first.optimum();
  if (!solution.own) return;
  const double demand =
      static_cast<double>(stock.horizon()) *
      std::accumulate(solution.own->shares.begin(), solution.own->shares.end(), 0.0);
  solution.own->revenue *= std::min(1.0, static_cast<double>(stock.units()) / demand);
}

Solution solve_market(const StudyMarket& entry, const SolveRequest& request) {
  const Market& market = *entry.first.truth;
  Solution solution = {entry, value_menu(market, kNoUnits, market.optimum().contracts),
                       units_of(market)};
  solution.best.revenue = market.optimum().value;
  const Interval units = solution.units.value_or(kNoUnits);
  solution.revenue_has_units = solution.units && revenue_has_units(market.buyer(), units);

  const Unbinned unbinned = unbin(market.types());
  const std::shared_ptr<const Distribution> types =
      unbinned.types ? unbinned.types
                     : std::shared_ptr<const Distribution>(entry.first.truth, &market.types());
  const auto buyer = selling_at_top({entry.first.truth, &market.buyer()}, *types);
  const Market on_rows(market.offers(), buyer, types);
  solution.takes_dearer = std::ranges::count(atoms_of(*types), Ties::kDearer, &Atom::ties) > 0;
  if (!request.menu.empty()) {
    const std::set contracts(request.menu.begin(), request.menu.end());
    solution.own = value_menu(on_rows, units, {contracts.begin(), contracts.end()});
    if (const Count ties = count_ties(market.buyer(), units, *solution.own, unbinned.files)) {
      tell(request.on_note,
           fmt::format("--menu: counted {} exactly on a boundary with the types below it; with "
                       "ties = \"dearer\", they would go with those above",
                       unbinned.counts_buyers() ? counted(ties, "row") : "the values"));
    }
  }
  if (entry.first.stock) {
    limit_to_stock(*entry.first.stock, solution);
    return solution;
  }
  if (solution.units || unbinned.types) {
    solution.by_offers = menus_by_offers(on_rows, types, units, unbinned.files);
  }
  if (unbinned.types) describe_rows(market, units, unbinned, solution);
  return solution;
}

std::vector<Solution> solve_periods(const Solution& first, const SolveRequest& request) {
  StudyMarket entry = first.market;
  const std::vector<Change> changes = std::exchange(entry.first.changes, {});
  entry.by_horizon.clear();
  entry.first.description.clear();  // which grows with the changes, and each solution would copy
  entry.description.clear();
  std::vector<Solution> periods;
  for (const auto& [at, market] : changes) {
    entry.first.truth = market;
    if (!periods.empty()) periods.back().share_of_horizon.high = at;
    periods.push_back(periods.empty() ? first : solve_market(entry, request));
    periods.back().market = entry;
    periods.back().share_of_horizon.low = at;
  }
  return periods;
}

}  // namespace

std::vector<Solution> solve(StudyInput input, const SolveRequest& request, const Kinds& kinds) {
  input.market_only = true;
  input.only_horizon = request.horizon;

  HeldNotes notes;
  const Study study =
      read_study(input, kinds, notes.hold(request.on_note), notes.hold(request.on_warning));
  if (request.instance > 0 && !study.has_family()) {
    throw InputError(
        fmt::format("--instance: {} has no family, so its only instance is 0", input.name));
  }
  check_families(study, 1);
  for (const StudyMarket& market : study.markets) check_menu(request.menu, *market.first.truth);
  notes.release();

  std::vector<Solution> solutions;
  solutions.reserve(study.markets.size());
  for (StudyMarket market : study.markets) {
    // Unless an instance is asked for, the answer is for a sample's own rows, and not for a
    // resample.
    const bool is_on_own_rows = !request.instance && market.family && market.family->on_own_rows();
    market.first = is_on_own_rows ? *market.family->on_own_rows()
                                  : market.instance(request.instance.value_or(0));
    solutions.push_back(solve_market(market, request));
    if (!market.first.stock) solutions.back().periods = solve_periods(solutions.back(), request);
    if (market.family && (!is_on_own_rows || market.family->ranges() > 0)) {
      solutions.back().instance = request.instance.value_or(0);
    }
  }
  return solutions;
}

}  // namespace contractlab::detail
