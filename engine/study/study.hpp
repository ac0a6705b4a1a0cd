#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/algorithms/power_of_horizon.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/study/search.hpp"
#include "contractlab/models/market.hpp"
#include "contractlab/models/samples/stored_samples.hpp"

namespace contractlab::detail {

class Family;

struct SweptValue {
  std::string key;
  std::string text;
  std::optional<double> number;
  bool is_label = false;  // whether the text is the `label` of a table
};

// A market in which nothing is left to draw.
struct Instance {
  std::shared_ptr<const Market> truth;  // with its first types
  std::string description;              // canonical, so that it names the market's random streams
  Parameters keys;                      // its [market] table, as it was before it was read
  Parameters with_defaults;
  std::vector<Change> changes = {};  // none, or else `truth` and all that follow it

  std::shared_ptr<const Stock> stock = {};  // if it is limited, at the market's own horizon

  std::size_t parts_of_regret() const { return stock ? kPartsWithStock : kParts; }

  // These two are over all its periods: the mean by their lengths, and the highest. With a stock,
  // the first is the fluid bound for each buyer.
  double optimum() const;
  double max_density() const;
};

// One point of a sweep over the market.
struct StudyMarket {
  Instance first;  // the only one, unless it is a family
  std::string description;
  std::vector<SweptValue> swept = {};
  std::string label = {};      // "offers=3, buyer.a=2", or nothing without a sweep
  std::string own_label = {};  // the key `label`, which decides nothing
  std::shared_ptr<const Family> family = {};
  // Where the market depends on the horizon, the members above are those at this one. A study's own
  // entry is that of its longest horizon, and holds one for each.
  std::optional<Count> horizon = {};
  std::vector<StudyMarket> by_horizon = {};
  std::vector<std::string> at_edge = {};  // after a search, the ranges at whose ends it was found

  // "Five features, Logit, offers=3": its own label, and then its swept values.
  std::string title() const;
  const StudyMarket& at(Count length) const;
  // Any but the first is made anew, with its optimum yet to be found.
  Instance instance(Count number) const;
};

struct Series {
  Parameters keys;  // its [[algorithm]] table
  std::string name = {};
  std::size_t market = 0;
  std::shared_ptr<const Algorithm> algorithm = {};
  std::string algorithm_name = {};
  std::string kind = {};
  std::string description = {};
  std::string behaviour = {};          // that, without the keys that change no trajectory
  std::vector<SweptValue> swept = {};  // of the algorithm
  std::string label = {};              // "grid.times=2", for those values
  const Engine* engine = nullptr;
  std::vector<Count> horizons = {};
  bool is_users = false;  // whether its kind is a user's own
  SeriesWarnings warn = {};
  std::optional<PowerOfHorizon> restart = {};
  std::string seller_label = {};             // the key `label`, which decides nothing
  std::map<Count, StudyMarket> chosen = {};  // by horizon, what a search put in place of its market

  // The horizon that the seller is told: the buyers between two restarts.
  Count sellers_horizon(Count horizon) const;
};

// One series at one horizon: the unit that is prepared, simulated and summarised.
struct Task {
  std::size_t series;
  std::size_t row;  // among the series' horizons
};

// Enough to build a study again without any other file.
struct StudySource {
  std::string text;
  std::vector<StoredSamples> samples = {};
  std::optional<std::uint64_t> seed = {};
  std::optional<Count> trajectories = {};
  bool was_drawn_otherwise = false;  // it is a result's, from other streams or other maths
  std::optional<Search> search = {};
  bool has_old_defaults = false;  // as in Parameters
};

struct Study {
  std::string text;
  bool has_old_defaults = false;
  std::vector<StoredSamples> samples;
  std::uint64_t seed = 1;
  Count trajectories = 0;
  Count repeats = 1;  // trajectories in each instance of a family
  int checkpoints = 0;
  int probes = 0;
  std::vector<StudyMarket> markets;
  std::vector<Series> series;  // each market's stand together
  std::optional<Search> search = {};

  std::vector<Task> tasks() const;
  Count instances() const { return trajectories / repeats; }
  bool has_family() const;
  bool has_users_seller() const;
  // Whether each task is in the worst market that was found for it.
  bool is_searched() const { return search && !search->is_round; }

  Count horizon(Task task) const { return series[task.series].horizons[task.row]; }
  const Engine& engine(Task task) const { return *series[task.series].engine; }
  const StudyMarket& point(Task task) const;
  bool is_family(Task task) const { return point(task).family != nullptr; }

  TaskSetup setup(const Series& one, Count horizon, const Instance& instance) const;
  TaskSetup setup(Task task, const Instance& instance) const {
    return setup(series[task.series], horizon(task), instance);
  }
  TaskSetup setup(Task task, Count trajectory) const {
    return setup(task, point(task).instance(trajectory / repeats));
  }

  // In a family, these are of its first instance.
  const Market& market(Task task) const { return *point(task).first.truth; }
  TaskSetup setup(Task task) const { return setup(task, point(task).first); }
  SimulatorFactory prepare(Task task) const { return engine(task).prepare(setup(task)); }
  double guess_seconds(Task task) const { return engine(task).guess_seconds(setup(task)); }
};

}  // namespace contractlab::detail
