#include "contractlab/engine/study/study_file.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/study/family.hpp"
#include "contractlab/engine/study/market_reader.hpp"
#include "contractlab/engine/study/price_warnings.hpp"
#include "contractlab/engine/study/searched_study.hpp"
#include "contractlab/engine/study/series_list.hpp"
#include "contractlab/engine/study/study_market.hpp"
#include "contractlab/engine/study/sweep.hpp"
#include "contractlab/engine/study/toml_text.hpp"
#include "contractlab/models/distributions/cut_off.hpp"
#include "contractlab/models/sales/sales_kind.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr Range kHorizon = {kShortestHorizon, kLongestHorizon};
constexpr std::size_t kMostTasks = 1'000'000;
constexpr std::size_t kMostHorizonMarkets = 20'000;
constexpr Count kMostProbes = 100'000;

std::vector<double> horizon_ladder(const Parameters& ladder) {
  ladder.allow_only({"from", "to", "per_decade"});
  const double from = ladder.number("from", kHorizon);
  const double to = ladder.number("to", {from, kLongestHorizon});
  const double per_decade = ladder.number("per_decade", Range::above(0, kMostHorizons), 1);
  std::vector<double> horizons;
  for (int i = 0; i <= std::log10(to / from) * per_decade + 1e-9; ++i) {
    horizons.push_back(std::min(to, from * std::pow(10.0, i / per_decade)));
  }
  return horizons;
}

std::vector<Count> read_horizons(const Parameters& study) {
  std::set<Count> horizons;
  for (const double horizon : study.has_table("horizons") ? horizon_ladder(study.table("horizons"))
                                                          : study.numbers("horizons", kHorizon)) {
    horizons.insert(std::llround(horizon));
  }
  if (horizons.size() > kMostHorizons) {
    study.fail("horizons",
               fmt::format("there are more than {}, which is the limit", kMostHorizons));
  }
  return {horizons.begin(), horizons.end()};
}

void warn_of_cut_off(const StudyMarket& market, Count instances, CutOffWarnings& warnings) {
  constexpr Count kInstancesLookedAt = 100;
  // A noise lies on the whole line, so a normal one is never cut off.
  if (market.first.keys.has("features") || !CutOffWarnings::has_truncated(market.first.keys)) {
    return;
  }
  std::vector<Parameters> tables = {market.first.keys};
  for (Count i = 1; market.family && i < std::min(instances, kInstancesLookedAt); ++i) {
    tables.push_back(market.first.keys.with(market.family->draws(i).table));
  }
  warnings.check(tables);
}

void read_counts(const Parameters& root, const StudyInput& input, Study& study) {
  study.seed =
      input.source.seed.value_or(root.integer("seed", 0, std::numeric_limits<Count>::max(), 1));
  study.trajectories =
      input.source.trajectories.value_or(root.integer("trajectories", 1, kMostTrajectories, 1000));
  if (study.trajectories < 1 || study.trajectories > kMostTrajectories) {
    throw InputError(
        fmt::format("{}: trajectories must be 1 to {}", input.name, kMostTrajectories));
  }
  study.repeats = input.source.search ? 1 : root.integer("repeats", 1, kMostTrajectories, 1);
  if (study.trajectories % study.repeats != 0) {
    root.fail("repeats", fmt::format("must divide the {} trajectories, and {} does not",
                                     study.trajectories, study.repeats));
  }
  study.checkpoints = static_cast<int>(root.integer("checkpoints", 1, kMostCheckpoints, 64));
  study.probes = static_cast<int>(root.integer("probes", 1, kMostProbes, 32));
}

// TOML gives a key to the last table above it, so a line that is added at the end goes astray.
void check_keys(const Parameters& root, const Algorithms& sellers) {
  const std::vector<std::string> keys = {"seed",        "trajectories", "repeats", "horizons",
                                         "checkpoints", "engine",       "probes",  "market",
                                         "algorithm",   "sweep"};
  for (const std::string& key : kMarketKeys) {
    if (root.has(key)) {
      root.fail(key, "is a key of the market, so it belongs in the table `market`");
    }
  }
  root.allow_only(keys);

  std::vector<Parameters> tables =
      root.has("algorithm") ? algorithm_tables(root) : std::vector<Parameters>();
  std::erase_if(tables,
                [&](const Parameters& table) { return !sellers.is_builtin(table.written_kind()); });
  if (root.has_table("market")) tables.push_back(root.table("market"));
  for (const Parameters& table : tables) {
    for (const std::string& key : keys) {
      if (table.has(key)) {
        table.fail(key, "is a key of the whole study, so it belongs above the first [table]");
      }
    }
  }
}

}  // namespace

StudyInput study_from_text(StudySource source, std::string name,
                           std::optional<std::filesystem::path> folder) {
  auto settings = read_toml(source.text, name);
  return {std::move(settings), std::move(source), std::move(name), std::move(folder)};
}

StudyInput study_from_settings(const Setting& settings, std::string name,
                               std::filesystem::path folder) {
  StudyInput input = {nullptr, {}, std::move(name), std::move(folder)};
  const std::shared_ptr<Setting> own = deep_copy(settings);
  store_matrices(*own, input.source.samples);
  input.source.text = write_toml(*own);
  input.settings = own;
  return input;
}

Kinds with_readers_kinds(Kinds kinds, SampleLibrary& samples) {
  for (const Distributions::Kind& kind : {dirichlet_kind(), samples.kind(), sales_kind()}) {
    if (!kinds.distributions.has(kind.name)) kinds.distributions.add_builtin(kind);
  }
  return kinds;
}

Study read_study(const StudyInput& input, const Kinds& kinds, const Notes& notes,
                 const Notes& warnings) {
  Parameters root(deep_copy(*input.settings), input.name);
  root.set_old_defaults(input.source.has_old_defaults);
  check_keys(root, kinds.algorithms);
  Study study;
  study.text = input.source.text;
  study.has_old_defaults = input.source.has_old_defaults;
  read_counts(root, input, study);
  const std::string engine = root.choice("engine", engine_choices(), "auto");

  const bool needs_horizons = !input.market_only && !input.only_horizon;
  std::vector<Count> horizons;
  if (needs_horizons || root.has("horizons")) horizons = read_horizons(root);
  if (input.only_horizon) horizons = {*input.only_horizon};
  const std::vector<Parameters> tables = !input.market_only || root.has("algorithm")
                                             ? algorithm_tables(root)
                                             : std::vector<Parameters>();
  const Sweep sweep(root, algorithm_names(tables));
  std::vector<Series> sellers = read_sellers(tables, sweep, kinds.algorithms, horizons, warnings);
  if (input.market_only) sellers.clear();
  if (sweep.size(Sweep::kMarket) * sellers.size() * horizons.size() > kMostTasks) {
    root.fail("horizons",
              fmt::format("series times horizons is above the limit of {}", kMostTasks));
  }
  drop_idle_sellers(sellers, notes);

  SampleLibrary samples(input.folder, input.source.samples, notes, warnings);
  const Kinds all_kinds = with_readers_kinds(kinds, samples);
  CutOffWarnings cut_off(warnings);
  PriceWarnings prices(warnings);
  const auto warn_of = [&](const StudyMarket& market) {
    if (warnings) warn_of_cut_off(market, study.instances(), cut_off);
    prices.check(market, study.instances());
  };
  const std::optional<Search>& search = input.source.search;
  const StudyMarketReader reader = {root.table("market"), search ? search->seed : study.seed,
                                    horizons, all_kinds, samples};
  std::size_t horizon_markets = 0;
  std::set<std::string> names;
  for (std::size_t index = 0; index < sweep.size(Sweep::kMarket); ++index) {
    const Sweep::Point point = sweep.at(Sweep::kMarket, root.table("market").setting(), index);
    const StudyMarket& market = study.markets.emplace_back(reader.read(point));
    if ((horizon_markets += market.by_horizon.size()) > kMostHorizonMarkets) {
      root.fail("horizons", fmt::format("markets times horizons is above the limit of {}",
                                        kMostHorizonMarkets));
    }
    // The shortest and the longest horizon have the extreme values.
    if (market.by_horizon.size() > 1) warn_of(market.by_horizon.front());
    warn_of(market);
    for (const Series& seller : sellers) {
      const Series& series =
          study.series.emplace_back(in_last_market(seller, study, engine, warnings));
      if (!names.insert(series.name).second) {
        series.keys.fail("name", "two series are named " + quote(series.name));
      }
    }
  }
  study.samples = samples.stored();
  if (search && !input.market_only) return in_chosen_markets(std::move(study), *search);
  return study;
}

}  // namespace contractlab::detail
