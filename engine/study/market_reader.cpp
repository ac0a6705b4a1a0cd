#include "contractlab/engine/study/market_reader.hpp"

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/study/changes_reader.hpp"
#include "contractlab/models/buyers/adjusted_buyer.hpp"
#include "contractlab/models/buyers/written_buyer.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/features/linear_types.hpp"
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

[[noreturn]] void refuse_for_units(const Parameters& market, const std::string& key,
                                   Interval units) {
  market.fail(key, fmt::format("needs max_price, to be in the types' units; they run up to {0}, so "
                               "set max_price = {0} or any other highest price",
                               units.high));
}

// Types that have units of their own leave it open what an amount in the study means.
void check_units(const Parameters& market, const Buyer& buyer, const Distribution& types) {
  const std::optional<Interval> units = types.units();
  const bool pays_in_money = buyer.is_priced() && lacks_max_price(market);
  if (!units || *units == Interval{0, top_amount(market)}) {
    if (pays_in_money) refuse_money(market, "unit_cost");
    return;
  }
  if (market.max_price()) {
    market.fail("max_price", fmt::format("must agree with the types, which run from {} to {}",
                                         units->low, units->high));
  }
  if (market.has("unit_cost") && buyer.is_priced()) refuse_for_units(market, "unit_cost", *units);
  if (pays_in_money && market.has("cost") && market.table("cost").number("scale") > 1) {
    refuse_for_units(market, "cost", *units);
  }
}

// Without max_price, a formula sees contracts and types as shares of the samples' range. Nobody can
// tell whether it was written for those or for money, unless both give the same buyer.
void refuse_rescaled_formula(const Parameters& market, const Kinds& kinds, const Buyer& buyer,
                             Interval units) {
  if (!lacks_max_price(market) || dynamic_cast<const WrittenBuyer*>(&buyer) == nullptr) return;
  Parameters in_money = market;
  in_money.set_max_price(units.high);
  std::shared_ptr<const Buyer> other;
  try {
    other = kinds.buyers.make(in_money.table("buyer"), kinds.distributions);
  } catch (const InputError&) {
    return;  // so it is not written for money
  }
  for (const double y : {0.01, 0.1, 0.3, 0.6, 1.0}) {
    const double difference = std::abs(buyer.revenue(y) - other->revenue(y)) +
                              std::abs(buyer.boundary(0, y) - other->boundary(0, y)) +
                              std::abs(buyer.boundary(y / 2, y) - other->boundary(y / 2, y));
    if (difference > 1e-9) refuse_for_units(market, "buyer", units);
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

void check_ranges(const std::vector<SampleLibrary::UsedTable>& tables, const Buyer& buyer) {
  for (const auto& [keys, range] : tables) {
    if (range.low != 0 && buyer.is_priced()) {
      keys.fail("range",
                "must start at 0 where a contract is a price, or revenue would not be in "
                "the file's units");
    }
    if (range == tables.front().range || keys.has_old_defaults()) continue;
    keys.fail("", fmt::format("these samples run up to {}, and others up to {}, so equal values in "
                              "them would be different types; set the market's max_price, or give "
                              "them one range",
                              range.high, tables.front().range.high));
  }
}

// The market is its table's numbers, wherever they came from.
std::shared_ptr<const Pool> read_pool(const Parameters& market, const FeatureTable& table,
                                      const Kinds& kinds, int offers) {
  if (!market.has("features")) return nullptr;
  if (offers > 1) {
    market.fail("offers", "must be 1 in a market with features, which needs one posted price");
  }
  if (market.table("buyer").text("kind") != "posted-price" ||
      !kinds.buyers.is_builtin("posted-price")) {
    market.fail("buyer", R"(must be { kind = "posted-price" } in a market with features)");
  }
  if (!table.pool) return draw_pool(market.table("features"));
  Setting& features = market.setting("features");
  features.keys = {{"kind", text_setting("table", features.line)},
                   {"values", text_setting(table.digest, features.line)}};
  return table.pool;
}

Count read_stock(const Parameters& market) {
  if (market.has("features")) market.fail("stock", "cannot be limited in a market with features");
  double units = 0;
  if (market.has_table("stock")) {
    const Parameters rule = market.table("stock");
    rule.allow_only({"scale", "exponent"});
    const PowerOfHorizon power = {rule.number("scale", Range::above(0)),
                                  rule.number("exponent", {-4, 4})};
    // 0.29 * 100 is a rounding short of 29.
    units = power.at(market.horizon().value()) * (1 + 2e-16);
  } else {
    units = market.number("stock");
  }
  if (units < 1) {
    market.fail("stock", fmt::format("is {:.3g}, and must be at least one unit", units));
  }
  return static_cast<Count>(std::min(units, 1e18));
}

std::optional<double> read_max_price(const Parameters& market) {
  if (!market.has("max_price")) return {};
  if (market.has_table("max_price")) {
    market.fail("max_price",
                "must be one number, since it is the unit of regret; to vary it, use [sweep]");
  }
  return market.number("max_price", {1e-12, 1e15});
}

}  // namespace

Instance read_market(const Parameters& table, const Kinds& kinds, const FeatureTable& features,
                     SampleLibrary* samples) {
  Parameters keys = table.with(deep_copy(table.setting()));  // reading writes the defaults in
  keys.allow_only(kMarketKeys);
  keys.set_max_price(read_max_price(keys));
  if (keys.has_table("offers")) {
    keys.fail("offers", "must be a whole number; to vary it, use [sweep]");
  }
  const auto offers = static_cast<int>(keys.integer("offers", 1, kMostOffers));
  auto buyer = kinds.buyers.make(keys.table("buyer"), kinds.distributions);
  const double unit = cost_unit(keys, *buyer);
  Pricing pricing = {keys.max_price(), read_unit_cost(keys, unit)};
  const OfferCost cost = read_cost(keys, unit);

  const auto net_buyer = net_of_cost(buyer, pricing.unit_cost);
  std::shared_ptr<const Buyer> shared_buyer = net_buyer;  // who suits the types of every period
  std::optional<Interval> units;
  const std::shared_ptr<const Pool> pool = read_pool(keys, features, kinds, offers);
  const auto read_types = [&](const Parameters& types_table) {
    if (samples != nullptr) samples->set_buyer(net_buyer, offers);
    auto types = pool ? LinearTypes::read(types_table, pool, pricing.unit_cost)
                      : kinds.distributions.read(types_table);
    if (samples != nullptr) samples->set_buyer(nullptr, 0);
    check_units(keys, *buyer, *types);
    keep_units(types_table, types->units(), units);
    if (auto own = selling_at_top(net_buyer, *types); own != net_buyer) {
      shared_buyer = std::move(own);
    }
    return types;
  };
  const auto first = read_types(keys.table("types"));
  std::vector<LaterTypes> periods = read_changes(keys, first, read_types);
  if (const auto used =
          samples != nullptr ? samples->take_used() : std::vector<SampleLibrary::UsedTable>();
      !used.empty()) {
    check_ranges(used, *buyer);
    if (units) refuse_rescaled_formula(keys, kinds, *buyer, *units);
  }
  if (units && units->low == 0 && lacks_max_price(keys)) pricing.top_of_types = units->high;

  Instance instance = {std::make_shared<Market>(offers, shared_buyer, first, cost, pricing), "",
                       table, keys};
  if (!periods.empty()) instance.changes.push_back({0, instance.truth});
  for (const auto& [at, types] : periods) {
    instance.changes.push_back(
        {at, std::make_shared<Market>(offers, shared_buyer, types, cost, pricing)});
  }
  instance.description = canonical_text(keys.setting());
  if (keys.has("stock")) {
    const Count horizon = keys.horizon().value();
    instance.stock = std::make_shared<Stock>(
        read_stock(keys), periods.empty() ? std::vector<Period>{{horizon, instance.truth}}
                                          : periods_of(instance.changes, horizon));
    // So the same buyers come with any stock, and with none.
    Setting unlimited = keys.setting();
    unlimited.keys.erase("stock");
    instance.description = canonical_text(unlimited);
  }
  return instance;
}

}  // namespace contractlab::detail
