#include "contractlab/engine/study/market_reader.hpp"

#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/study/changes_reader.hpp"
#include "contractlab/models/buyers/adjusted_buyer.hpp"
#include "contractlab/models/settings/amounts.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

// Costs are in the units of revenue, which for a buyer with no prices is a number of sales.
double cost_unit(const Parameters& market, const Buyer& buyer) {
  return buyer.is_priced() ? top_amount(market) : 1;
}

OfferCost read_cost(const Parameters& market, double unit) {
  if (!market.has("cost")) return {};
  const Parameters rule = market.table("cost");
  rule.allow_only({"scale", "exponent"});
  const OfferCost cost = {rule.number("scale", {0, 1e12 * unit}) / unit,
                          rule.number("exponent", {0, 16}, 1)};
  if (cost.scale == 0) market.setting().keys.erase("cost");  // the same market as with none
  return cost;
}

double read_unit_cost(const Parameters& market, double unit) {
  if (!market.has("unit_cost")) return 0;
  const double cost = market.number("unit_cost", {0, 1e6 * unit}) / unit;
  if (cost == 0) market.setting().keys.erase("unit_cost");  // the same market as with none
  return cost;
}

// Types that have units of their own leave it open what an amount in the study means.
void check_units(const Parameters& market, const Buyer& buyer, const Distribution& types) {
  const std::optional<Interval> units = types.units();
  if (!units || *units == Interval{0, top_amount(market)}) return;
  if (market.max_price()) {
    market.fail("max_price", fmt::format("must agree with the types, which run from {} to {}",
                                         units->low, units->high));
  }
  if (market.has("unit_cost") && buyer.is_priced()) {
    market.fail("unit_cost",
                fmt::format("needs max_price, to be in the types' units; they run up to {0}, so "
                            "set max_price = {0} or any other highest price",
                            units->high));
  }
}

// A contract must stand for one sum throughout. Types without units stretch over any.
void keep_units(const Parameters& table, std::optional<Interval> own,
                std::optional<Interval>& earlier) {
  if (own && earlier && *own != *earlier) {
    table.fail("", fmt::format("these types run from {} to {}, and earlier ones from {} to {}; set "
                               "the market's max_price, so that they have one range",
                               own->low, own->high, earlier->low, earlier->high));
  }
  if (own) earlier = own;
}

void refuse_shifted_prices(SampleLibrary& samples, const Buyer& buyer) {
  for (const Parameters& shifted : samples.take_shifted()) {
    if (!buyer.is_priced()) break;
    shifted.fail("range",
                 "must start at 0 where a contract is a price, or revenue would not be in "
                 "the file's units");
  }
}

}  // namespace

std::optional<double> read_max_price(const Parameters& market) {
  if (!market.has("max_price")) return {};
  if (market.has_table("max_price")) {
    market.fail("max_price",
                "must be one number, since it is the unit of regret; to vary it, use [sweep]");
  }
  return market.number("max_price", {1e-12, 1e15});
}

Instance read_market(const std::shared_ptr<Setting>& table, const std::string& file,
                     const Kinds& kinds, SampleLibrary* samples) {
  Parameters keys = market_keys(deep_copy(*table), file);  // reading writes the defaults in
  keys.allow_only({"offers", "buyer", "types", "cost", "max_price", "unit_cost", "changes"});
  keys.set_max_price(read_max_price(keys));
  if (keys.has_table("offers")) {
    keys.fail("offers", "must be a whole number; to vary it, use [sweep]");
  }
  const auto offers = static_cast<int>(keys.integer("offers", 1, kMostOffers));
  auto buyer = kinds.buyers.make(keys.table("buyer"), kinds.distributions);
  const double unit = cost_unit(keys, *buyer);
  const Pricing pricing = {keys.max_price(), read_unit_cost(keys, unit)};
  buyer = net_of_cost(std::move(buyer), pricing.unit_cost);
  const OfferCost cost = read_cost(keys, unit);

  std::shared_ptr<const Market> latest;               // of the types that were last read
  std::shared_ptr<const Buyer> shared_buyer = buyer;  // who suits them all
  std::optional<Interval> units;
  const auto read_types = [&](const Parameters& types_table) {
    if (samples != nullptr) samples->choose_bins_for(buyer, offers);
    auto types = kinds.distributions.read(types_table);
    if (samples != nullptr) refuse_shifted_prices(*samples, *buyer);
    check_units(keys, *buyer, *types);
    keep_units(types_table, types->units(), units);
    const auto own_buyer = selling_at_top(buyer, *types);
    if (own_buyer != buyer) shared_buyer = own_buyer;
    latest = std::make_shared<Market>(offers, own_buyer, types, cost, pricing);
    if (samples != nullptr) samples->check(*latest);
    return types;
  };
  const auto first = read_types(keys.table("types"));
  Instance instance = {latest, "", market_keys(table, file), keys};

  std::vector<LaterTypes> periods = read_changes(keys, first, read_types);
  if (!periods.empty()) periods.insert(periods.begin(), {0, first});
  for (const auto& [at, types] : periods) {
    instance.changes.push_back(
        {at, std::make_shared<Market>(offers, shared_buyer, types, cost, pricing)});
    instance.truth = instance.changes.front().market;
  }
  instance.description = canonical_text(keys.setting());
  return instance;
}

}  // namespace contractlab::detail
