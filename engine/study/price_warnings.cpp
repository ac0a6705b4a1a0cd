#include "contractlab/engine/study/price_warnings.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/format.h>

#include "contractlab/algorithms/profile.hpp"
#include "contractlab/engine/study/family.hpp"
#include "contractlab/models/buyers/buyer_facts.hpp"
#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/distributions/unbinned.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/features/linear_types.hpp"
#include "contractlab/models/optimum/few_rows.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/settings/amounts.hpp"
#include "contractlab/models/settings/human.hpp"

namespace contractlab::detail {
namespace {

constexpr double kNoticeableShare = 0.01;

struct PriceWarning {
  std::string key;
  std::string cause;
  bool is_refusal = false;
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

  const double largest = market.optimum().contracts.back();
  if (std::isfinite(market.buyer().reach())) {
    return market.buyer().last_end(largest) == 1 &&
           share_above_top(market.types()) > kNoticeableShare;
  }
  return largest >= kNearTop;
}

std::optional<PriceWarning> find_capped_rows(const Market& market, double share) {
  if (share <= kNoticeableShare) return {};
  return PriceWarning{
      market.max_price() ? "max_price" : "types",
      fmt::format(
          "the best price of {}% of the buyers is the highest price, {}, so a higher one may "
          "earn more; set {} max_price",
          human_number(100 * share, 3), market.max_price().value_or(1),
          market.max_price() ? "a higher" : "the market's"),
      share > 0.5};
}

std::optional<PriceWarning> find_price_warning(const Market& market) {
  if (const LinearTypes* linear = as_linear(market)) {
    return find_capped_rows(market, linear->optima().share_at_top);
  }
  if (const auto few = rests_on_few_rows(market)) return PriceWarning{"types", few->text()};
  if (has_costs(market) && market.optimum().value < kOptimumAccuracy) {
    const bool loses = market.optimum().value < -kOptimumAccuracy;
    return PriceWarning{market.unit_cost() > 0 ? "unit_cost" : "buyer.revenue",
                        fmt::format("no contract that a buyer would take covers the cost, so {}",
                                    loses ? "the optimum is negative: every menu loses money"
                                          : "the best menu earns nothing")};
  }
  if (!has_ceiling(market) || !presses_against_top(market)) return {};
  if (market.max_price()) {
    return PriceWarning{"max_price",
                        fmt::format("the best menu presses against this limit of {}, so a higher "
                                    "one may earn more",
                                    *market.max_price())};
  }
  const double above = share_above_top(market.types());
  return PriceWarning{
      "types",
      fmt::format(
          "the best menu presses against the highest price, which is 1 "
          "without a max_price, and {}% of the types lie above that; set the market's max_price",
          human_number(100 * above, 3)),
      above > kNoticeableShare};
}

}  // namespace

void PriceWarnings::check(const StudyMarket& market, Count instances) {
  constexpr int kMostSaid = 5;
  constexpr Count kInstancesLookedAt = 8;
  constexpr double kSecondsForMoreInstances = 0.25;  // their optima are not kept
  const Market& first = *market.first.truth;
  const bool has_own_rows = market.family && market.family->on_own_rows();
  const bool may_be_capped = has_ceiling(first) && lacks_max_price(market.first.with_defaults);
  if (!warnings_ || (said_ >= kMostSaid && !may_be_capped)) return;
  if (!(has_costs(first) || has_ceiling(first) || has_own_rows || unbin(first.types()).types)) {
    return;
  }
  const Stopwatch watch;
  for (Count i = 0; i < (market.family ? std::min(instances, kInstancesLookedAt) : 1); ++i) {
    if (i > 0 && !may_be_capped && watch.seconds() > kSecondsForMoreInstances) return;
    const Instance instance =
        i == 0 && has_own_rows ? *market.family->on_own_rows() : market.instance(i);
    const auto warning = find_price_warning(*instance.truth);
    if (!warning) continue;
    const std::string text = fmt::format(
        "{}: {}{}{}{}", market.first.keys.place_of(warning->key),
        market.label.empty() ? "" : fmt::format("with {}, ", market.label),
        market.horizon ? fmt::format("at the horizon {}, ", human_count(*market.horizon)) : "",
        market.family && (i > 0 || !has_own_rows) ? fmt::format("in instance {}, ", i) : "",
        warning->cause);
    if (warning->is_refusal && may_be_capped) throw InputError(text);
    if (++said_ > kMostSaid) return;
    return tell(warnings_,
                said_ == kMostSaid ? text + " (any more such markets go unmentioned)" : text);
  }
}

}  // namespace contractlab::detail
