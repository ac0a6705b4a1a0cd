#include "contractlab/results/report/solution.hpp"

#include <cmath>
#include <iterator>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/engine/study/family.hpp"
#include "contractlab/models/features/linear_types.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/report/json.hpp"

namespace contractlab::detail {
namespace {

double in_units(const Solution& solution, double x) {
  return std::lerp(solution.units->low, solution.units->high, x);
}

std::vector<double> in_units(const Solution& solution, std::vector<double> menu) {
  for (double& x : menu) x = solution.units ? in_units(solution, x) : x;
  return menu;
}

// What the menu of this many offers earns beyond the one listed before it.
double gain(const Solution& solution, int offers) {
  const auto entry = solution.by_offers.find(offers);
  return entry->second.revenue - (offers > 1 ? std::prev(entry)->second.revenue : 0);
}

Json as_json(const ValuedMenu& menu) {
  return {{"menu", menu.contracts},
          {"revenue", menu.revenue},
          {"regions", menu.regions},
          {"shares", menu.shares}};
}

void add_menus(Json& json, const Solution& solution) {
  json["raw"] = nullptr;
  if (solution.rows > 0) {
    json["raw"] = as_json(solution.menu());
    json["raw"].update({{"low", solution.interval ? Json(solution.interval->low) : Json()},
                        {"high", solution.interval ? Json(solution.interval->high) : Json()},
                        {"rows", solution.rows},
                        {"rests_on", nullptr}});
    if (const auto& few = solution.few_rows) {
      json["raw"]["rests_on"] = {{"rows", few->rows}, {"without", as_json(few->without)}};
    }
  }
  json["by_offers"] = nullptr;
  for (const auto& [offers, menu] : solution.by_offers) {
    json["by_offers"].push_back({{"offers", offers},
                                 {"menu", menu.contracts},
                                 {"revenue", menu.revenue},
                                 {"gain", gain(solution, offers)}});
  }
  if (!solution.own) return;
  json["value"] = solution.own->revenue;
  json["own"] = as_json(*solution.own);
}

// Some of a period's buyers, and the menu that they meet under the fluid bound.
struct MixedMenu {
  Interval share_of_horizon;
  double weight;
  std::vector<double> menu;
};

std::vector<MixedMenu> mixed_menus(const Solution& solution) {
  const Stock& stock = *solution.market.first.stock;
  const auto [freer, tighter, share_of_freer] = stock.bound().mix;
  const auto is_close = [](double x, double y) { return std::abs(x - y) < 1e-5; };
  std::vector<MixedMenu> menus;
  for (std::size_t i = 0; i < stock.periods().size(); ++i) {
    const Interval time = {
        i > 0 ? menus.back().share_of_horizon.high : 0,
        static_cast<double>(stock.periods()[i].until) / static_cast<double>(stock.horizon())};
    const std::vector<double>& one = freer->by_period[i].menu;
    const std::vector<double>& other = tighter->by_period[i].menu;
    if (std::ranges::equal(one, other, is_close) ||
        std::min(share_of_freer, 1 - share_of_freer) < 1e-9) {
      menus.push_back({time, 1, share_of_freer < 0.5 ? other : one});
    } else {
      menus.insert(menus.end(), {{time, share_of_freer, one}, {time, 1 - share_of_freer, other}});
    }
  }
  return menus;
}

void add_stock(Json& json, const Solution& solution) {
  const Stock* stock = solution.market.first.stock.get();
  json["shadow_price"] = nullptr;
  if (stock == nullptr) return;
  const double shadow_price = stock->bound().plan->shadow_price;
  json.update({{"stock", stock->units()}, {"shadow_price", shadow_price}});
  if (solution.units) {
    json["units"]["shadow_price"] =
        solution.revenue_has_units ? Json(in_units(solution, shadow_price)) : Json();
  }
  for (const MixedMenu& each : mixed_menus(solution)) {
    Json entry = {{"from", each.share_of_horizon.low},
                  {"to", each.share_of_horizon.high},
                  {"weight", each.weight},
                  {"menu", each.menu}};
    json["mix"].push_back(entry);
    entry["menu"] = in_units(solution, each.menu);
    if (solution.units) json["units"]["mix"].push_back(entry);
  }
}

Json best_as_json(const Solution& solution) {
  const StudyMarket& entry = solution.market;
  const double optimum = entry.first.stock ? solution.best.revenue : best_value(*entry.first.truth);
  const bool has_features = as_linear(*entry.first.truth) != nullptr;
  Json json = {{"optimum", optimum},
               {"blind_optimum", has_features ? Json(solution.best.revenue) : Json()},
               {"bundle", solution.best.contracts},
               {"f_max", entry.first.truth->max_density()},
               {"regions", solution.best.regions},
               {"shares", solution.best.shares},
               {"units", nullptr},
               {"money", or_null(money_of(*entry.first.truth))}};
  if (solution.units) {
    json["units"] = {
        {"range", *solution.units},
        {"optimum", solution.revenue_has_units ? Json(in_units(solution, optimum)) : Json()},
        {"blind_optimum", has_features ? Json(in_units(solution, solution.best.revenue)) : Json()}};
    if (!solution.best.contracts.empty()) {
      json["units"]["bundle"] = in_units(solution, solution.best.contracts);
    }
    for (const auto [low, high] : solution.best.regions) {
      json["units"]["regions"].push_back(in_units(solution, {low, high}));
    }
  }
  add_menus(json, solution);
  add_stock(json, solution);
  return json;
}

Json as_json(const Solution& solution) {
  const StudyMarket& entry = solution.market;
  Json json = best_as_json(solution);
  json.update({{"sweep", sweep_as_json(entry.swept)},
               {"horizon", or_null(entry.horizon)},
               {"instance", or_null(solution.instance)},
               {"market", setting_as_json(entry.first.keys.setting())}});
  for (const Solution& period : solution.periods) {
    Json own = {{"from", period.share_of_horizon.low}, {"to", period.share_of_horizon.high}};
    own.update(best_as_json(period));
    json["periods"].push_back(std::move(own));
  }
  return json;
}

using Table = std::vector<std::vector<std::string>>;

std::string percent(double share) { return fmt::format("{:.2f}%", 100 * share); }

std::vector<std::string> shown_contracts(const ValuedMenu& menu) {
  std::vector<std::string> shown;
  shown.reserve(menu.contracts.size());
  for (const double contract : menu.contracts) {
    shown.push_back(menu.decimals ? human_decimal(contract, *menu.decimals)
                                  : fmt::format("{}", contract));
  }
  return shown;
}

std::string whose_units(const Solution& solution) {
  const Market& market = *solution.market.first.truth;
  return market.max_price() ? "the units of max_price" : "the file's units";
}

std::string a_buyer(const Solution& solution) {
  return solution.market.first.truth->unit_cost() > 0 ? "a buyer, net of the unit cost" : "a buyer";
}

// The last region holds the top of the range, whichever way ties go.
std::string menu_table(const Solution& solution, const ValuedMenu& menu,
                       fmt::format_string<const double&, const double&> ends = "{:.8g}, {:.8g}") {
  const bool reaches_top = std::isinf(solution.market.first.truth->buyer().reach());
  Table rows = {{"contract", "types that accept it", "share"}};
  const std::vector<std::string> contracts = shown_contracts(menu);
  for (std::size_t i = 0; i < contracts.size(); ++i) {
    const bool is_closed = !solution.takes_dearer || (reaches_top && i + 1 == contracts.size());
    const std::string region = fmt::format(ends, menu.regions[i].low, menu.regions[i].high);
    rows.push_back({contracts[i],
                    (solution.takes_dearer ? "[" : "(") + region + (is_closed ? "]" : ")"),
                    percent(menu.shares[i])});
  }
  return text_table(rows);
}

std::string best_menu_text(const Solution& solution) {
  std::string basis = is_binned(solution.market.first.truth->types()) ? " on the bins" : "";
  if (solution.rows > 0) basis = " on " + counted(solution.rows, solution.row_noun);
  std::string text = fmt::format("The best menu{}{}:\nrevenue {:.6g} {}", basis,
                                 solution.units ? ", in " + whose_units(solution) : "",
                                 solution.menu().revenue, a_buyer(solution));
  if (solution.interval) {
    text += fmt::format(" (95% interval {:.4g} to {:.4g})", solution.interval->low,
                        solution.interval->high);
  }
  text += "\n" + menu_table(solution, solution.menu());
  if (solution.few_rows) text += fmt::format("Note that {}.\n", solution.few_rows->text());
  if (solution.by_offers.size() == 1) return text;
  Table rows = {{"offers", "revenue", "gain", "menu"}};
  for (const auto& [offers, menu] : solution.by_offers) {
    rows.push_back({std::to_string(offers), fmt::format("{:.6g}", menu.revenue),
                    fmt::format("{:+.4g}", gain(solution, offers)),
                    fmt::format("{}", fmt::join(shown_contracts(menu), ","))});
  }
  return fmt::format("{}\nWhat each further offer gains:\n{}", text,
                     text_table(rows, rows[0].size()));
}

std::string own_menu_text(const Solution& solution) {
  if (!solution.own) return "";
  const double optimum = solution.revenue_has_units ? in_units(solution, solution.best.revenue)
                                                    : solution.best.revenue;
  const double best = solution.by_offers.empty() ? optimum : solution.menu().revenue;
  const ValuedMenu& own = *solution.own;
  return fmt::format("\nYour menu:\nrevenue {:.6g} {}{}\n{}", own.revenue, a_buyer(solution),
                     best > 0 ? fmt::format(", {} of the best", percent(own.revenue / best)) : "",
                     menu_table(solution, own));
}

std::string optimum_text(const Solution& solution) {
  ValuedMenu rounded = solution.best;
  rounded.decimals = 6;
  // Beside a menu that is safe to copy, these rounded contracts would only mislead.
  const bool has_menu = !solution.by_offers.empty();
  return fmt::format(
      "{}optimum {:.10f} {}{}\nf_max   {:.8g}\n{}",
      has_menu ? fmt::format("The {}market that a run simulates, scaled to [0, 1]:\n",
                             is_binned(solution.market.first.truth->types()) ? "binned " : "")
               : "",
      solution.best.revenue, a_buyer(solution),
      solution.revenue_has_units
          ? fmt::format(" ({:.6g} in {})", in_units(solution, solution.best.revenue),
                        whose_units(solution))
          : "",
      solution.market.first.truth->max_density(),
      has_menu ? "" : menu_table(solution, rounded, "{:.6f}, {:.6f}"));
}

std::string instance_text(const Family& family, Count instance) {
  Table rows;
  for (const DrawnValue& drawn : family.draws(instance).ranges) {
    rows.push_back({printable(drawn.key), fmt::format("{}", drawn.value)});
  }
  return fmt::format("Instance {} of the family; --json has its whole market\n{}\n", instance,
                     text_table(rows, 2));
}

std::string features_text(const Solution& solution) {
  const Market& market = *solution.market.first.truth;
  const Pool& pool = as_linear(market)->pool();
  const double unit = market.max_price().value_or(1);
  const double best = best_value(market);
  const double blind = solution.best.revenue;
  std::string text = fmt::format(
      "With a price for each buyer's {}, over {}{}:\noptimum {:.10g} {}\n\n"
      "The best single price is {:.8g}, and earns {:.10g}.\nSo the features are worth {:.4g} a "
      "buyer",
      counted(static_cast<Count>(pool.dimension()), "feature"),
      counted(static_cast<Count>(pool.rows()), "row"),
      solution.units ? ", in " + whose_units(solution) : "", unit * best, a_buyer(solution),
      solution.by_offers.empty() ? solution.best.contracts[0] : solution.menu().contracts[0],
      unit * blind, unit * std::max(0.0, best - blind));
  text += blind > 0 ? fmt::format(", which is {} more.\n", percent(std::max(0.0, best / blind - 1)))
                    : ".\n";
  return text + own_menu_text(solution);
}

std::string stock_text(const Solution& solution) {
  const Stock& stock = *solution.market.first.stock;
  const double unit = solution.revenue_has_units ? in_units(solution, 1) : 1;
  Table rows = {{"share of the horizon", "of its buyers", "menu"}};
  for (const MixedMenu& each : mixed_menus(solution)) {
    rows.push_back(
        {fmt::format("{:.6g} to {:.6g}", each.share_of_horizon.low, each.share_of_horizon.high),
         percent(each.weight),
         each.menu.empty()
             ? "no offer"
             : fmt::format("{:.8g}", fmt::join(in_units(solution, each.menu), ", "))});
  }
  const std::string text = fmt::format(
      "With a stock of {}{}:\nfluid bound  {:.10g} {}, and {:.10g} in all\nshadow price {:.8g} a "
      "unit\n{}{}",
      counted(stock.units(), "unit"),
      solution.revenue_has_units ? ", in " + whose_units(solution) : "",
      unit * solution.best.revenue, a_buyer(solution), unit * stock.bound().value,
      unit * stock.bound().plan->shadow_price, text_table(rows, 3),
      stock.bound().plan->shadow_price > 0
          ? "No seller reaches this bound, since sales come by chance.\n"
          : "The stock does not bind on average.\n");
  return text + own_menu_text(solution);
}

std::string menus_text(const Solution& solution) {
  if (solution.market.first.stock) return stock_text(solution);
  if (as_linear(*solution.market.first.truth) != nullptr) return features_text(solution);
  const bool has_menu = !solution.by_offers.empty();
  std::string text = has_menu ? best_menu_text(solution) : optimum_text(solution);
  if (solution.best.revenue < -kOptimumAccuracy) {
    text += "The optimum is negative: every menu loses money, and this one loses least.\n";
  }
  return text + own_menu_text(solution) + (has_menu ? "\n" + optimum_text(solution) : "");
}

std::string as_text(const Solution& solution) {
  const StudyMarket& entry = solution.market;
  std::string text = entry.title().empty() ? "" : fmt::format("=== {} ===\n", entry.title());
  if (entry.horizon) text += fmt::format("At the horizon {}\n", human_count(*entry.horizon));
  if (solution.instance) text += instance_text(*entry.family, *solution.instance);
  if (solution.periods.empty()) return text + menus_text(solution);
  for (const Solution& period : solution.periods) {
    const auto [from, to] = period.share_of_horizon;
    text += fmt::format("{}--- From {:.6g} to {:.6g} of the horizon ---\n{}", from > 0 ? "\n" : "",
                        from, to, menus_text(period));
  }
  return text;
}

}  // namespace

std::string solutions_as_text(const std::vector<Solution>& solutions) {
  std::string text;
  for (const Solution& solution : solutions) text += as_text(solution);
  return text;
}

std::string solutions_as_json(const std::vector<Solution>& solutions) {
  Json answer = as_json(solutions.front());
  if (!solutions.front().market.swept.empty()) {
    for (const Solution& solution : solutions) answer["markets"].push_back(as_json(solution));
  }
  return printed(answer);
}

}  // namespace contractlab::detail
