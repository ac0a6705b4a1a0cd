#pragma once

#include <string>

#include "contractlab/results/report/report.hpp"

// What the LaTeX tables share.
namespace contractlab::detail {

// The decade of a number once it is rounded to this many decimals, so that 9.996 is 1.00 * 10.
int decade_of(double value, int decimals);
bool is_power_of_ten(Count count);

// These two have no dollar signs, which math() adds to all but a dash.
std::string scientific(double value, int decimals);
std::string horizon_text(Count horizon, bool as_power);
std::string math(const std::string& text);

// A half-width is never rounded down to nothing.
std::string scientific_cell(double mean, double radius, int decimals);
const char* doubt_mark(bool doubtful);

// The seller's label or name, and then `qualifiers`, with a mark if it exceeds the market's offers.
std::string marked_name(const SeriesReport& series, const std::string& qualifiers);

std::string advice_as_comments(const Report& report);

}  // namespace contractlab::detail
