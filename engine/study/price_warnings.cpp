#include "contractlab/engine/study/price_warnings.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/format.h>

#include "contractlab/models/buyers/buyer_facts.hpp"
#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/unbinned.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/samples/choose_bins.hpp"
#include "contractlab/models/settings/human.hpp"

namespace contractlab::detail {
namespace {

struct PriceWarning {
  std::string key;
  std::string cause;
};

double share_above_top(const Distribution& types) {
  double share = 0;
  for (const Atom& atom : atoms_of(types)) share += atom.is_capped ? atom.share : 0;
  return share;
}

bool has_costs(const Market& market) {
  return market.unit_cost() > 0 || facts_of(market.buyer()).has_own_revenue;
}

bool has_ceiling(const Market& market) {
  return market.max_price() || share_above_top(market.types()) > 0;
}

bool presses_against_top(const Market& market) {
  constexpr double kNearTop = 0.999;
  constexpr double kNoticeableShare = 0.01;
  double largest = market.optimum().contracts.back();
  if (std::isfinite(market.buyer().reach())) {
    return market.buyer().last_end(largest) == 1 &&
           share_above_top(market.types()) > kNoticeableShare;
  }
  // A bin spreads the rows at the top over lower prices.
  if (const Unbinned rows = unbin(market.types());
      rows.types && std::isfinite(market.max_density())) {
    largest =
        rough_optimum(market_for(market.buyer(), rows.types, market.offers())).contracts.back();
  }
  return largest >= kNearTop;
}

std::optional<PriceWarning> find_price_warning(const Market& market) {
  constexpr double kNothing = 1e-12;
  if (has_costs(market) && market.optimum().value < kNothing) {
    const bool is_unscaled = market.unit_cost() >= 1 && !market.max_price();
    return PriceWarning{
        market.unit_cost() > 0 ? "unit_cost" : "buyer.revenue",
        fmt::format("no contract that a buyer would take covers the cost, so the best menu earns "
                    "nothing{}",
                    is_unscaled ? "; without max_price, the highest price is 1" : "")};
  }
  if (!has_ceiling(market) || !presses_against_top(market)) return {};
  if (market.max_price()) {
    return PriceWarning{"max_price",
                        fmt::format("the best menu presses against this limit of {}, so a higher "
                                    "one may earn more",
                                    *market.max_price())};
  }
  return PriceWarning{"types",
                      fmt::format("the best menu presses against the highest price, which is 1 "
                                  "without a max_price, and {}% of the types lie above that",
                                  human_number(100 * share_above_top(market.types()), 3))};
}

}  // namespace

void PriceWarnings::check(const StudyMarket& market, Count instances) {
  constexpr int kMostSaid = 5;
  constexpr Count kInstancesLookedAt = 8;
  const Market& first = *market.first.truth;
  if (!warnings_ || said_ == kMostSaid || !(has_costs(first) || has_ceiling(first))) return;
  for (Count i = 0; i < (market.family ? std::min(instances, kInstancesLookedAt) : 1); ++i) {
    const auto warning = find_price_warning(*market.instance(i).truth);
    if (!warning) continue;
    ++said_;
    return tell(
        warnings_,
        fmt::format(
            "{}: {}{}{}{}{}", market.first.keys.place_of(warning->key),
            market.label.empty() ? "" : fmt::format("with {}, ", market.label),
            market.horizon ? fmt::format("at the horizon {}, ", human_count(*market.horizon)) : "",
            market.family ? fmt::format("in instance {}, ", i) : "", warning->cause,
            said_ == kMostSaid ? " (any more such markets go unmentioned)" : ""));
  }
}

}  // namespace contractlab::detail
