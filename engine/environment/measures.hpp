#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "contractlab/engine/record.hpp"

namespace contractlab::detail {

inline constexpr std::size_t kMostMeasures = 256;
// Only so many of a seller's own are followed along a run, and in only so many trajectories.
inline constexpr std::size_t kMostFollowedMeasures = 8;
inline constexpr Count kMostFollowedTrajectories = 1000;
// Reports compare this one with the market's offers.
inline constexpr std::string_view kMostOffersMeasure = "most_offers";

inline constexpr std::string_view kShareOfBest = "share_of_best";
inline constexpr std::string_view kSimpleRegret = "simple_regret";

// What an engine knows of a trajectory once its regret is in the record.
struct TrajectoryEnd {
  double best_revenue;  // from all its buyers
  Count buyers;
  double simple_regret;  // against the last types
  std::size_t most_offers;
  std::optional<Count> menu_changes = {};  // the fast paths pass over menus of equal value
};

// Whether more of a measure is better, if it is one of those that every trajectory has.
std::optional<bool> highest_is_best(std::string_view measure);

// Whether it only travels as a measure, and no report shows it.
bool is_hidden_measure(std::string_view name);

// A reading travels as a hidden measure, with a name such as "estimate@17".
std::string reading_name(std::string_view measure, std::size_t checkpoint);
// The measure that it is a reading of, or nothing.
std::string_view measure_of_reading(std::string_view name);
// The record's measures, and its readings before the last checkpoint.
std::vector<NamedMeasure> with_readings(const Record& record, std::size_t checkpoints);

// Replaces the record's measures by those that every trajectory has.
void take_measures(const TrajectoryEnd& end, Record& record);

// Refuses a name that is badly formed or the engine's, and a value that is infinite.
void check_own_measure(std::string_view name, double value);
// Also refuses a name that comes twice, and too many names.
void add_own_measures(std::span<const NamedMeasure> measures, Record& record);

// Joins the measures of a trajectory's epochs. A seller's own have their latest values.
class EpochMeasures {
 public:
  void add(const Record& epoch);
  // The record has its regret.
  void finish(double best_revenue, Count buyers, Count changes_at_restarts, Record& record);

 private:
  std::map<std::string, double, std::less<>> values_;
};

}  // namespace contractlab::detail
