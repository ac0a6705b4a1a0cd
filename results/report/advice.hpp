#pragma once

#include <string>
#include <vector>

#include "contractlab/results/report/report.hpp"

namespace contractlab::detail {

// What follows the name of a series that offered more than its market allows, in a table of text.
inline const char* offers_mark(const SeriesReport& series) {
  return series.exceeds_offers == true ? " !" : "";
}

inline std::string rank_text(const SeriesReport& series) {
  return series.standing.rank ? std::to_string(*series.standing.rank) : "-";
}

// What a reader should know before quoting the report, and what to do about it. A line each, with
// no text of the user's in it.
std::vector<std::string> advice_on(const Report& report);

}  // namespace contractlab::detail
