#pragma once

#include <string>

#include "contractlab/results/report/report.hpp"

namespace contractlab::detail {

// A line for each series, and then the warnings.
std::string report_as_summary(const Report& report);
// Every horizon, ratio and rank.
std::string report_as_text(const Report& report);
std::string report_as_json(const Report& report);
std::string report_as_csv(const Report& report);
// These two fit a text that is so many points wide. The second has sellers as rows and horizons as
// columns, and needs the report's best rows marked.
std::string report_as_latex(const Report& report, double width);
std::string report_as_wide_latex(const Report& report, double width);

// The seed and the trajectories, on a line for each file.
std::string report_heading(const Report& report);

// What a reader should know before quoting the report, and what to do about it. A line each, with
// no text of the user's in it.
std::vector<std::string> advice_on(const Report& report);

inline std::string rank_text(const SeriesReport& series) {
  return series.standing.rank ? std::to_string(*series.standing.rank) : "-";
}

}  // namespace contractlab::detail
