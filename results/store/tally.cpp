#include "contractlab/results/store/tally.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {

void SeriesCount::add(const std::string& series, Count trajectories) {
  if (trajectories == 0) return;
  total_ += trajectories;
  if (std::find(names_.rbegin(), names_.rend(), series) == names_.rend()) names_.push_back(series);
}

std::string SeriesCount::text() const {
  return fmt::format("{} trajector{} of {}", total_, total_ == 1 ? "y" : "ies", listed(names_));
}

std::vector<std::string> Tally::lines() const {
  if (obstacle) return {"nothing is reused: " + *obstacle};
  std::vector<std::string> lines;
  if (reused.total() > 0) lines.push_back("reusing " + reused.text());
  if (reused_as_statistics.total() > 0) {
    lines.push_back(
        fmt::format("reusing the statistics of {}, which are all that a lean result keeps",
                    reused_as_statistics.text()));
  }
  for (const auto* unused : {&dropped, &passed_over}) {
    for (const auto& [reason, count] : *unused) {
      if (count.total() > 0) {
        lines.push_back(fmt::format("not reusing {}: {}", count.text(), reason));
      }
    }
  }
  if (lines.empty()) lines.emplace_back("nothing is reused: it holds no finished trajectory");
  return lines;
}

std::vector<std::string> Tally::losses() const {
  if (obstacle) return {fmt::format("all that it holds ({})", *obstacle)};
  std::vector<std::string> losses;
  for (const auto& [reason, count] : dropped) {
    if (count.total() > 0) losses.push_back(fmt::format("{} ({})", count.text(), reason));
  }
  return losses;
}

}  // namespace contractlab::detail
