#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/results/report/number_column.hpp"
#include "contractlab/results/statistics/comparisons.hpp"

namespace contractlab::detail {

struct FileReport {
  std::string path;
  std::string label;  // as short as tells it from the others
  std::uint64_t seed = 0;
  Count trajectories = 0;
  std::optional<Count> instances = {};  // of each family
  bool is_pooled = false;               // from different streams or maths libraries
};

struct Report {
  std::vector<FileReport> files;
  FitRange range;
  std::vector<std::string> markets = {};  // their labels; files that have one market share it
  std::vector<SeriesReport> series = {};  // by market, and then in the order of their studies
  std::vector<Comparison> comparisons = {};
  std::string measure = {};  // that was asked for in place of regret
  bool has_best = true;      // false if nobody said whether more of that is better

  bool is_all_in_money() const;
  // The series of each market.
  std::vector<std::span<const SeriesReport>> by_market() const;
  // Enough to tell it from the others of its market.
  std::string short_name(const SeriesReport& one) const;
};

// As tables show them: amounts are in money where the market is, and headings are words.
Amount regret_amount(const SeriesReport& series, const SeriesReport::Row& row);
Amount measure_amount(const SeriesReport& series, const SeriesReport::Row& row,
                      std::string_view measure);
std::string in_words(std::string key);

struct Selection {
  // Shell patterns or whole texts, for the names of series or algorithms. None selects all.
  std::vector<std::string> series = {};
  FitRange range = {};
  bool compares = true;  // the series in pairs, which a summary does not show
  // It ranks the series in place of regret, if it is known which end of it is best.
  std::string measure = {};
  std::optional<bool> highest_is_best = {};  // for a seller's own measure
  bool marks_best_rows = false;
};

Report read_report(const std::vector<std::filesystem::path>& paths, const Selection& selection);
inline Report read_report(const std::filesystem::path& path) { return read_report({path}, {}); }

}  // namespace contractlab::detail
