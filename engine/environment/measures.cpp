#include "contractlab/engine/environment/measures.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include <fmt/format.h>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/engine/environment/opened_files.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr std::string_view kMenuChanges = "menu_changes";

[[noreturn]] void refuse_measure(std::string_view name, const std::string& cause) {
  throw std::invalid_argument(fmt::format("the measure {} {}", quote(std::string(name)), cause));
}

}  // namespace

std::optional<bool> highest_is_best(std::string_view measure) {
  for (const auto name : {kShareOfBest, kSimpleRegret, kMostOffersMeasure, kMenuChanges}) {
    if (measure == name) return name == kShareOfBest;
  }
  return {};
}

bool is_hidden_measure(std::string_view name) {
  return is_chance_flag(name) || is_opened_file(name) || !measure_of_reading(name).empty();
}

std::string reading_name(std::string_view measure, std::size_t checkpoint) {
  return fmt::format("{}@{}", measure, checkpoint);
}

std::string_view measure_of_reading(std::string_view name) {
  const std::string_view measure = name.substr(0, name.find('@'));
  return measure != name && is_identifier(measure) ? measure : "";
}

std::vector<NamedMeasure> with_readings(const Record& record, std::size_t checkpoints) {
  std::vector<NamedMeasure> all(record.measures().begin(), record.measures().end());
  for (const auto& [at, value] : record.readings) {
    if (at.second + 1 < checkpoints) all.push_back({reading_name(at.first, at.second), value});
  }
  return all;
}

void take_measures(const TrajectoryEnd& end, Record& record) {
  record.clear_measures();
  const RegretParts regret = record.final_parts();
  const double lost_revenue = regret[kExploration] + regret[kDiscretisation] + regret[kEstimation] +
                              regret[kSoldOut] + regret[kLeftOver];
  if (end.best_revenue > kOptimumAccuracy * static_cast<double>(end.buyers)) {
    record.measure(kShareOfBest, 1 - lost_revenue / end.best_revenue);
  }
  record.measure(kSimpleRegret, end.simple_regret);
  record.measure(kMostOffersMeasure, static_cast<double>(end.most_offers));
  if (end.menu_changes) record.measure(kMenuChanges, static_cast<double>(*end.menu_changes));
}

void check_own_measure(std::string_view name, double value) {
  if (!is_identifier(name)) {
    refuse_measure(name,
                   "needs a name of a letter and then up to 63 letters, digits or underscores");
  }
  if (highest_is_best(name)) refuse_measure(name, "has been taken already, by contractlab itself");
  if (std::isinf(value)) refuse_measure(name, "is infinite");
}

void add_own_measures(std::span<const NamedMeasure> measures, Record& record) {
  for (const NamedMeasure& own : measures) {
    if (!is_chance_flag(own.name) && !is_opened_file(own.name)) {
      check_own_measure(own.name, own.value);
      const auto known = std::ranges::find(record.measures(), own.name, &NamedMeasure::name);
      if (known != record.measures().end()) {
        if (!std::isnan(known->value)) refuse_measure(own.name, "has been taken already");
      } else if (record.measures().size() >= kMostMeasures &&
                 std::ranges::count_if(record.measures(), std::not_fn(is_hidden_measure),
                                       &NamedMeasure::name) >=
                     static_cast<std::ptrdiff_t>(kMostMeasures)) {
        refuse_measure(own.name,
                       fmt::format("is one more than the limit of {} names", kMostMeasures));
      }
    }
    record.measure(own.name, own.value);
  }
}

void EpochMeasures::add(const Record& epoch) {
  for (const auto& [name, value] : epoch.measures()) {
    if (std::isnan(value) || name == kShareOfBest) continue;
    double& joined = values_[name];
    if (name == kMenuChanges) {
      joined += value;
    } else {
      joined = name == kMostOffersMeasure || is_chance_flag(name) ? std::max(joined, value) : value;
    }
  }
}

void EpochMeasures::finish(double best_revenue, Count buyers, Count changes_at_restarts,
                           Record& record) {
  take_measures({best_revenue, buyers, NAN, 0}, record);
  if (const auto changes = values_.find(kMenuChanges); changes != values_.end()) {
    changes->second += static_cast<double>(changes_at_restarts);
  }
  values_.emplace(kActedOnSales, 1);  // the fast paths do not say
  for (const auto& [name, value] : values_) record.measure(name, value);
}

}  // namespace contractlab::detail
