#include "contractlab/engine/environment/measures.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kLongestMeasureName = 64;
constexpr std::size_t kMostMeasures = 256;

bool is_measure_name(std::string_view name) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto fits = [&](char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; };
  return !name.empty() && name.size() <= kLongestMeasureName && is_letter(name.front()) &&
         std::ranges::all_of(name, fits);
}

}  // namespace

void take_measures(const TrajectoryEnd& end, Record& record) {
  record.clear_measures();
  const RegretParts regret = record.final_parts();
  const double lost_revenue = regret[kExploration] + regret[kDiscretisation] + regret[kEstimation];
  const double best_revenue = static_cast<double>(end.horizon) * end.optimum;
  if (best_revenue > 0) record.measure("share_of_best", 1 - lost_revenue / best_revenue);
  record.measure("simple_regret", end.optimum - end.favourite_value);
  record.measure(kMostOffersMeasure, static_cast<double>(end.most_offers));
  if (end.menu_changes) record.measure("menu_changes", static_cast<double>(*end.menu_changes));
}

void add_own_measures(std::span<const NamedMeasure> measures, Record& record) {
  for (const NamedMeasure& own : measures) {
    if (is_chance_flag(own.name)) {
      record.measure(own.name, own.value);
      continue;
    }
    const auto refuse = [&](const std::string& cause) {
      throw std::invalid_argument(fmt::format("the measure {} {}", quote(own.name), cause));
    };
    if (!is_measure_name(own.name)) {
      refuse(
          fmt::format("needs a name of a letter and then up to {} letters, digits or underscores",
                      kLongestMeasureName - 1));
    }
    if (std::isinf(own.value)) refuse("is infinite");
    const auto known = std::ranges::find(record.measures(), own.name, &NamedMeasure::name);
    if (known == record.measures().end()) {
      if (record.measures().size() == kMostMeasures) {
        refuse(fmt::format("is one more than the limit of {} names", kMostMeasures));
      }
    } else if (!std::isnan(known->value)) {
      refuse("has been taken already");
    }
    record.measure(own.name, own.value);
  }
}

}  // namespace contractlab::detail
