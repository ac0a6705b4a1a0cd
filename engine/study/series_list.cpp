#include "contractlab/engine/study/series_list.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/study/family.hpp"
#include "contractlab/engine/study/study_market.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

const std::vector<std::string> kStudysKeys = {"name", "max_horizon", "restart", "label"};

std::string read_name(const Parameters& keys) {
  std::string name = keys.text("name", keys.text("kind"));
  if (name.find_first_not_of(". ") == std::string::npos || name.find('/') != std::string::npos ||
      !is_short_and_printable(name)) {
    keys.fail("name", fmt::format("{} cannot name a group in the result: use up to {} bytes, not "
                                  "only dots, and no '/' or control character",
                                  quote(name), kLongestName));
  }
  return name;
}

Notes first_only(const Notes& warnings, const std::string& series) {
  return [warnings, series, once = std::make_shared<std::once_flag>()](const std::string& text) {
    std::call_once(*once,
                   [&] { tell(warnings, fmt::format("series {}: {}", quote(series), text)); });
  };
}

// `written` is the table before it was read, and `keys` has the defaults that reading added.
void warn_of_constant_rules(const Parameters& written, const Parameters& keys, const Notes& warn) {
  for (const char* key : {"grid", "pulls"}) {
    if (!written.has_table(key) || written.table(key).has("exponent")) continue;
    const Parameters rule = keys.table(key);
    if (!rule.has("scale") || !rule.has("exponent")) continue;
    warn(fmt::format(
        "{0}: with no exponent, this is {1} = {2:g} at every horizon; write that if you "
        "mean it, or add an exponent for scale * T^exponent{3}",
        keys.place_of(key), key, std::floor(rule.number("scale")),
        keys.has("tuning") ? ", or write { times = ... } to multiply the tuning's own" : ""));
  }
}

// The text of a study does not show which of its kinds are policies in Python.
void refuse_unknown_kind(const Parameters& keys, const Algorithms& kinds) {
  if (!keys.has("kind") || kinds.has(lower_case(keys.text("kind")))) return;
  std::vector<std::string> names;
  for (const auto& kind : kinds.kinds()) names.push_back(kind.name);
  keys.fail("kind",
            fmt::format("unknown kind {}; {}. If it is a policy in Python, give this command "
                        "to a script that calls contractlab.main(policies=...)",
                        quote(keys.text("kind")), suggest(keys.text("kind"), names)));
}

void refuse_studys_keys(const Parameters& keys, const Algorithms& kinds) {
  const auto& kind = *std::ranges::find(kinds.kinds(), keys.text("kind"), &Algorithms::Kind::name);
  for (const std::string& key : kStudysKeys) {
    if (std::ranges::count(kind.keys, key) == 0) continue;
    keys.fail("kind",
              fmt::format("has a key {}, which a study keeps for itself; rename it", quote(key)));
  }
}

void read_restart(Series& seller) {
  seller.restart = read_power_of_horizon(seller.keys, "restart", kShortestHorizon, kLongestHorizon);
  for (const Count horizon : seller.horizons) {
    if (seller.sellers_horizon(horizon) >= kShortestHorizon) continue;
    seller.keys.fail(
        "restart",
        fmt::format("is {} at the horizon {}, and a seller needs at least {} buyers",
                    seller.sellers_horizon(horizon), human_count(horizon), kShortestHorizon));
  }
}

Series read_seller(const Parameters& keys, const Algorithms& kinds,
                   const std::vector<Count>& horizons) {
  refuse_unknown_kind(keys, kinds);
  Series seller = {keys};
  seller.algorithm = kinds.make(keys, kStudysKeys);
  refuse_studys_keys(keys, kinds);
  seller.kind = keys.text("kind");
  seller.is_users = !kinds.is_builtin(seller.kind);
  seller.algorithm_name = read_name(keys);
  const double longest =
      keys.has("max_horizon") ? keys.number("max_horizon", {kShortestHorizon}) : kLongestHorizon;
  std::ranges::copy_if(horizons, std::back_inserter(seller.horizons),
                       [&](Count horizon) { return static_cast<double>(horizon) <= longest; });
  if (keys.has("restart")) read_restart(seller);
  seller.seller_label = take_label(keys);
  Setting deciding = keys.setting();
  seller.description = canonical_text(deciding);
  deciding.keys.erase("name");
  deciding.keys.erase("max_horizon");
  seller.behaviour = canonical_text(deciding);
  return seller;
}

std::string labelled(const std::string& name, const std::string& first,
                     const std::string& second = "") {
  const std::string label = first + (first.empty() || second.empty() ? "" : ", ") + second;
  return label.empty() ? name : fmt::format("{} ({})", name, label);
}

template <typename Ask>
void blaming_keys(const Series& series, const Instance& market, Ask ask) {
  constexpr std::string_view kOfMarket = "market.";
  try {
    ask();
  } catch (const Refusal& refusal) {
    if (!refusal.key().starts_with(kOfMarket)) series.keys.fail(refusal.key(), refusal.what());
    market.keys.fail(refusal.key().substr(kOfMarket.size()), refusal.what());
  }
}

// A market that depends on the horizon is checked at its `only` one.
void check_horizons(const Study& study, const Series& series, const Instance& market,
                    std::optional<Count> only) {
  blaming_keys(series, market, [&] {
    for (const Count horizon : series.horizons) {
      if (only && horizon != *only) continue;
      const int grid = study.setup(series, horizon, market).outline().grid;
      const int largest = largest_grid(market.truth->offers());
      if (grid < 0 || grid == 1 || grid > largest) {
        throw Refusal("kind", fmt::format("its grid must be 2 to {}", largest));
      }
    }
  });
}

}  // namespace

std::vector<Parameters> algorithm_tables(const Parameters& study) {
  if (study.has_table("algorithm")) {
    study.fail("algorithm", "write [[algorithm]], with two brackets");
  }
  std::vector<Parameters> tables = study.tables("algorithm");
  if (tables.size() > kMostSeries) {
    study.fail("algorithm",
               fmt::format("there are more than {} series, which is the limit", kMostSeries));
  }
  return tables;
}

std::vector<std::string> algorithm_names(const std::vector<Parameters>& tables) {
  std::vector<std::string> names;
  names.reserve(tables.size());
  for (const Parameters& table : tables) {
    names.push_back(table.has("name") ? table.setting("name").text : table.written_kind());
  }
  return names;
}

std::vector<Series> read_sellers(const std::vector<Parameters>& tables, const Sweep& sweep,
                                 const Algorithms& kinds, const std::vector<Count>& horizons,
                                 const Notes& warnings) {
  std::set<std::string> said;
  const Notes warn_once = [&](const std::string& text) {
    if (said.insert(text).second) tell(warnings, text);
  };
  std::vector<Series> sellers;
  std::set<std::string> names;
  for (int table = 0; table < std::ssize(tables); ++table) {
    for (std::size_t index = 0; index < sweep.size(table); ++index) {
      const Sweep::Point point = sweep.at(table, tables[table].setting(), index);
      Series& seller = sellers.emplace_back(
          read_seller(tables[table].with(deep_copy(*point.table)), kinds, horizons));
      seller.swept = point.values;
      seller.label = point.label;
      const std::string name = labelled(seller.algorithm_name, seller.label);
      seller.warn.of_offers = first_only(warnings, name);  // once for all its markets

      warn_of_constant_rules(tables[table].with(point.table), seller.keys, warn_once);
    }
    const Series& last = sellers.back();
    if (!names.insert(last.algorithm_name).second) {
      last.keys.fail("name", fmt::format("two algorithms are named {}; give each a name of its own",
                                         quote(last.algorithm_name)));
    }
  }
  return sellers;
}

void drop_idle_sellers(std::vector<Series>& sellers, const Notes& notes) {
  const auto is_idle = [](const Series& seller) { return seller.horizons.empty(); };
  if (!sellers.empty() && std::ranges::all_of(sellers, is_idle)) {
    sellers.front().keys.fail("max_horizon", "is below every horizon, so nothing would run");
  }
  for (const Series& seller : sellers) {
    if (!is_idle(seller)) continue;
    tell(notes, quote(labelled(seller.algorithm_name, seller.label)) +
                    " sits out: its max_horizon is below every horizon");
  }
  std::erase_if(sellers, is_idle);
}

Series in_last_market(Series seller, const Study& study, const std::string& engine,
                      const Notes& warnings) {
  const StudyMarket& market = study.markets.back();
  seller.market = study.markets.size() - 1;
  seller.name = labelled(seller.algorithm_name, market.label, seller.label);
  seller.warn.of_pace = first_only(warnings, seller.name);
  const auto check_in = [&](const StudyMarket& point) {
    const auto choose = [&] {
      check_horizons(study, seller, point.first, point.horizon);
      blaming_keys(seller, point.first, [&] {
        const Count horizon = point.horizon.value_or(seller.horizons.front());
        seller.engine = &choose_engine(engine, study.setup(seller, horizon, point.first));
      });
    };
    blaming_horizon(point.horizon,
                    [&] { point.family ? point.family->blaming(0, choose) : choose(); });
  };
  if (market.by_horizon.empty()) check_in(market);
  for (const StudyMarket& point : market.by_horizon) {
    if (point.horizon > seller.horizons.back()) break;
    check_in(point);
    if (!point.family) continue;
    blaming_horizon(point.horizon, [&] {
      point.family->check_ranges([&](const Instance& instance) {
        check_horizons(study, seller, instance, point.horizon);
      });
    });
  }
  return seller;
}

void check_series(const Study& study, const Series& series, const Instance& market) {
  check_horizons(study, series, market, study.markets[series.market].horizon);
}

}  // namespace contractlab::detail
