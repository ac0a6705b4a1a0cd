#include "contractlab/results/report/latex_cells.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "contractlab/results/report/advice.hpp"
#include "contractlab/results/report/latex_text.hpp"

namespace contractlab::detail {

int decade_of(double value, int decimals) {
  const std::string text = fmt::format("{:.{}e}", value, decimals);
  return std::stoi(text.substr(text.find('e') + 1));
}

std::string scientific(double value, int decimals) {
  if (!std::isfinite(value)) return "--";
  const int decade = decade_of(value, decimals);
  return fmt::format("{:.{}f} \\times 10^{{{}}}", value / std::pow(10.0, decade), decimals, decade);
}

std::string math(const std::string& text) { return text == "--" ? text : "$" + text + "$"; }

bool is_power_of_ten(Count count) {
  while (count >= 10 && count % 10 == 0) count /= 10;
  return count == 1;
}

std::string horizon_text(Count horizon, bool as_power) {
  const auto value = static_cast<double>(horizon);
  return as_power ? fmt::format("10^{{{}}}", decade_of(value, 0)) : scientific(value, 2);
}

std::string scientific_cell(double mean, double radius, int decimals) {
  if (!std::isfinite(radius)) return math(scientific(mean, decimals));
  const int decade = decade_of(std::max(std::abs(mean), radius), decimals);
  const double unit = std::pow(10.0, decade);
  return fmt::format("$({:.{}f} \\pm {:.{}f}) \\times 10^{{{}}}$", mean / unit, decimals,
                     radius > 0 ? std::max(radius / unit, std::pow(10.0, -decimals)) : 0.0,
                     decimals, decade);
}

const char* doubt_mark(bool doubtful) { return doubtful ? "\\rlap{$^?$}" : ""; }

std::string marked_name(const SeriesReport& series, const std::string& qualifiers) {
  const std::string mark = series.exceeds_offers == true ? "\\llap{$^!$}" : "";
  if (series.seller_label.empty()) return mark + latex_text(series.algorithm + qualifiers);
  return mark + latex_label(series.seller_label) +
         (qualifiers.empty() ? "" : latex_text(qualifiers));
}

std::string advice_as_comments(const Report& report) {
  std::string comments;
  for (const std::string& line : advice_on(report)) comments += fmt::format("% {}\n", line);
  return comments;
}

}  // namespace contractlab::detail
