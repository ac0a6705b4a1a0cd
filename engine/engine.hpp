#pragma once

// What every engine is given, and what it gives. A new one is a folder, and a line in engines().

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/algorithms/policy.hpp"
#include "contractlab/algorithms/profile.hpp"
#include "contractlab/engine/draws/streams.hpp"
#include "contractlab/engine/offer_log.hpp"
#include "contractlab/engine/periods.hpp"
#include "contractlab/engine/record.hpp"
#include "contractlab/engine/stock.hpp"
#include "contractlab/engine/stop.hpp"
#include "contractlab/models/market.hpp"
#include "contractlab/models/settings/notes.hpp"

namespace contractlab::detail {

class LatestTables;

// Notes whose copies allocate nothing, since a family makes a setup for each trajectory.
class SharedNotes {
 public:
  SharedNotes() = default;
  SharedNotes(Notes notes) : notes_(std::make_shared<const Notes>(std::move(notes))) {}

  void operator()(const std::string& text) const {
    if (notes_) tell(*notes_, text);
  }

 private:
  std::shared_ptr<const Notes> notes_;
};

// Each names the series, and passes on only its first warning. They may be called from any thread.
struct SeriesWarnings {
  SharedNotes of_pace = {};
  SharedNotes of_offers = {};
};

// One seller in one market at one horizon. A copy keeps the seller and the market alive.
struct TaskSetup {
  std::shared_ptr<const Algorithm> algorithm;
  std::shared_ptr<const Market> market;  // of the first buyer
  Shop shop;                             // all that the seller is shown of it
  TaskStreams streams;
  int checkpoints;
  int probes;
  bool is_users;  // whether the seller is a user's own, of which nothing can be taken on trust
  SeriesWarnings warn;
  // More than the shop's horizon if the seller restarts, and fewer in an epoch that is cut short.
  Count buyers;
  std::vector<Period> periods = {};         // only where the market changes
  std::shared_ptr<const Stock> stock = {};  // only where it is limited; an epoch has the whole one
  std::vector<Count> own_checkpoints = {};  // only in an epoch
  std::shared_ptr<LatestTables> latest_tables = {};  // only where one thread has the task

  Count horizon() const { return buyers; }
  bool restarts() const { return buyers > shop.horizon(); }
  bool has_changes() const { return !periods.empty(); }

  std::size_t parts_of_regret() const { return stock ? kPartsWithStock : kParts; }

  // Whether the order of a period's buyers does not matter, as the fast paths need.
  bool has_interchangeable_buyers() const;
  // A market that does not change has one.
  std::vector<Period> all_periods() const;
  // They end at the horizon. They are evenly spaced in ln t from 1, or in t if the market changes.
  std::vector<Count> checkpoint_times() const;
  Algorithm::Outline outline() const { return algorithm->outline(shop); }
  std::optional<ScheduledPhases> phases() const {
    return restarts() ? std::nullopt : algorithm->scheduled_phases(shop);
  }
};

// Plays trajectories of one task, on one thread.
class Simulator {
 public:
  struct Plan {
    int grid;
    Count phases;
  };

  virtual ~Simulator() = default;

  // The record stands until the next call. It is null if a stop cut the trajectory short.
  virtual const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* profile,
                             OfferLog* log) = 0;
  const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* profile) {
    return play(trajectory, stop, profile, nullptr);
  }
  // Of the latest trajectory, if its time went by the buyers and not by their logarithm.
  virtual std::optional<double> seconds_per_buyer() const { return {}; }
  // What the setup's outline() and phases() would work out again, if it is at hand.
  virtual std::optional<Plan> plan() const { return {}; }
  // Makes these calls of play() on the thread that suits them, and waits.
  virtual void host(const std::function<void()>& plays) { plays(); }
};

// Holds the tables that all the simulators of a task share.
using SimulatorFactory = std::function<std::unique_ptr<Simulator>()>;

struct Engine {
  std::string name;
  // Whether trajectories have the true distribution, and not just the true mean. A study that
  // names an exact engine insists on it; one that names another takes it where it applies.
  bool is_exact;
  bool (*can_run)(const TaskSetup&);
  // These two take one epoch, since Engine::prepare() splits a task at its restarts.
  double (*guess_epoch_seconds)(const TaskSetup&);
  SimulatorFactory (*prepare_epoch)(const TaskSetup&);

  // The time of one trajectory on one core, from a model: it is quick, and may be rough.
  double guess_seconds(const TaskSetup& setup) const;
  SimulatorFactory prepare(const TaskSetup& setup) const;
};

// "auto" takes the first exact one that can run a task.
const std::vector<Engine>& engines();
// "auto", and the name of each.
std::vector<std::string> engine_choices();
// Throws a Refusal where the study insists on an engine that cannot run the task.
const Engine& choose_engine(const std::string& wanted, const TaskSetup& setup);

// Evenly spaced in ln t from 1 to the horizon, and rounded; a single one is the horizon.
std::vector<Count> checkpoint_times(Count horizon, int checkpoints);
// What any engine spends on keeping one trajectory's record.
inline double guess_recording_seconds(int checkpoints) { return 5e-7 + 2e-8 * checkpoints; }

}  // namespace contractlab::detail
