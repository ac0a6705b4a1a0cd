#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "contractlab/models/settings/human.hpp"
#include "contractlab/results/report/json.hpp"
#include "contractlab/results/sales/price_advice.hpp"

namespace contractlab::detail {
namespace {

using AdviceRows = std::vector<std::vector<std::string>>;

std::string price_text(double price) { return fmt::format("{:.10g}", price); }

std::string chance_text(double chance) {
  if (chance < 0.01) return "under 1%";
  return chance > 0.99 ? "over 99%" : fmt::format("{:.0f}%", 100 * chance);
}

// One number of decimals serves a whole column.
std::string margin_text(const PriceAdvice& advice, double margin) {
  double largest = 1e-12;
  for (const JudgedPrice& each : advice.prices) {
    largest = std::max(largest, std::abs(each.margins.high));
  }
  return human_decimal(margin,
                       std::clamp(2 - static_cast<int>(std::floor(std::log10(largest))), 2, 8));
}

std::string table_of_prices(const PriceAdvice& advice) {
  AdviceRows rows = {
      {"Price", "Visitors", "Sales", "Share", "Margin", "95% interval", "Chance best"}};
  for (const JudgedPrice& each : advice.prices) {
    const auto [lowest, highest] = each.band;
    rows.push_back(
        {lowest < highest ? fmt::format("{:.5g} to {:.5g}", lowest, highest)
                          : price_text(each.price),
         std::to_string(each.shown), std::to_string(each.sold),
         fmt::format("{:.2f}%", 100 * each.share), margin_text(advice, each.margin),
         margin_text(advice, each.margins.low) + " to " + margin_text(advice, each.margins.high),
         chance_text(each.chance_best)});
  }
  return text_table(rows);
}

std::string verdict(const PriceAdvice& advice) {
  constexpr double kWorthSaying = 0.1;
  const std::vector<JudgedPrice>& prices = advice.prices;
  const JudgedPrice& best = prices[advice.best];
  if (prices.back().price <= advice.cost) {
    return "No price tried is above the cost. Try higher ones.\n";
  }
  if (best.margin <= 0) return "Nobody bought at a price above the cost. Try lower ones.\n";
  std::string text = fmt::format("Keep the price {}. It earns {} a visitor.\n",
                                 price_text(best.price), margin_text(advice, best.margin));
  if (prices.size() == 1) {
    return text + "It is the only price tried, so a better one may lie on either side.\n";
  }
  text += fmt::format("Its chance of being the best of these prices is {}.\n",
                      chance_text(best.chance_best));
  if (&best == &prices.back() || prices.back().chance_best >= kWorthSaying) {
    text += "The best price may lie above the highest that was tried.\n";
  }
  if (&best == &prices.front() || prices.front().chance_best >= kWorthSaying) {
    text += "The best price may lie below the lowest that was tried.\n";
  }
  return text;
}

}  // namespace

std::string price_advice_as_text(const PriceAdvice& advice) {
  std::string text = fmt::format(
      "{}\n{}\nThe margin is for each visitor, after a cost of {} for each sale.\n"
      "Where a higher price sold more often than a lower one, their shares are pooled.\n",
      verdict(advice), table_of_prices(advice), price_text(advice.cost));
  if (advice.plan.empty()) return text;
  AdviceRows rows = {{"Price", "Visitors", ""}};
  for (const auto& [price, visitors] : advice.plan) {
    const bool is_new = std::ranges::count(advice.prices, price, &JudgedPrice::price) == 0;
    rows.push_back({price_text(price), std::to_string(visitors), is_new ? "new" : ""});
  }
  return text + "\nIn the next period, give these prices to visitors at random:\n\n" +
         text_table(rows);
}

std::string price_advice_as_json(const PriceAdvice& advice) {
  Json json = {{"cost", advice.cost},
               {"prices", Json::array()},
               {"best", advice.prices[advice.best].price},
               {"at_edge", advice.best == 0 || advice.best + 1 == advice.prices.size()}};
  for (const JudgedPrice& each : advice.prices) {
    json["prices"].push_back({{"price", each.price},
                              {"band", each.band},
                              {"shown", each.shown},
                              {"sold", each.sold},
                              {"share", each.share},
                              {"share_low", each.shares.low},
                              {"share_high", each.shares.high},
                              {"margin", each.margin},
                              {"low", each.margins.low},
                              {"high", each.margins.high},
                              {"chance_best", each.chance_best}});
  }
  for (const auto& [price, visitors] : advice.plan) {
    json["plan"].push_back({{"price", price}, {"visitors", visitors}});
  }
  return printed(json);
}

}  // namespace contractlab::detail
