#include "contractlab/results/statistics/measure_summary.hpp"

#include <algorithm>
#include <cmath>

#include "contractlab/engine/environment/measures.hpp"

namespace contractlab::detail {

MeasureSummary summarise_measure(std::span<const double> values, std::size_t repeats,
                                 bool regret_is_doubtful) {
  const auto is_missing = [](double value) { return std::isnan(value); };
  MeasureSummary summary;
  summary.trajectories = std::ssize(values) - std::ranges::count_if(values, is_missing);
  std::vector<double> units = unit_means(values, repeats);
  std::erase_if(units, is_missing);
  if (units.empty()) return summary;

  summary.mean = centre(units);
  const auto size = static_cast<double>(units.size());
  const double radius =
      interval_multiplier(size - 1) * std::sqrt(dot(units, units) / (size - 1) / size);
  summary.interval = {summary.mean - radius, summary.mean + radius};
  const Evidence evidence = weigh_evidence(summary.mean, units);
  summary.doubtful =
      evidence == Evidence::kFewDiffer || (evidence == Evidence::kAllAgree && regret_is_doubtful);
  return summary;
}

MeasureCurves measure_curves(const MeasureValues& measures, std::size_t checkpoints,
                             std::size_t repeats) {
  MeasureCurves curves;
  for (const auto& reading : measures) {
    const std::string name(measure_of_reading(reading.first));
    if (!measures.contains(name) || curves.contains(name)) continue;
    const std::size_t followed =
        std::min<std::size_t>(measures.at(name).size(), kMostFollowedTrajectories);
    std::vector<double> latest((followed + repeats - 1) / repeats * repeats, kMissing);
    for (std::size_t at = 0; at < checkpoints; ++at) {
      const auto found = measures.find(at + 1 < checkpoints ? reading_name(name, at) : name);
      for (std::size_t i = 0; found != measures.end() && i < followed; ++i) {
        if (i < found->second.size() && !std::isnan(found->second[i])) latest[i] = found->second[i];
      }
      curves[name].push_back(summarise_measure(latest, repeats, false));
    }
  }
  return curves;
}

std::optional<bool> exceeds_offers(const MeasureValues& measures, int offers) {
  const auto found = measures.find(std::string(kMostOffersMeasure));
  if (found == measures.end()) return {};
  if (std::ranges::any_of(found->second, [&](double most) { return most > offers; })) return true;
  if (std::ranges::any_of(found->second, [](double most) { return std::isnan(most); })) return {};
  return false;
}

}  // namespace contractlab::detail
