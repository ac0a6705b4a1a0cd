#include "contractlab/results/report/latex_table.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <span>
#include <string_view>
#include <utility>

#include <fmt/format.h>

namespace contractlab::detail {
namespace {

constexpr double kGap = 12;            // points between two columns
constexpr double kNarrowestName = 90;  // to which a name is folded
constexpr double kMostLines = 40;
constexpr double kFootnoteSize = 0.85;  // its letters' share of the normal width

// In points of Computer Modern at 10 points, and rather more than less.
double points_of(std::string_view latex) {
  const double boldness = latex.find("\\textbf") == std::string_view::npos ? 1 : 1.16;
  latex = latex.substr(0, latex.find("\\rlap"));
  double points = 0;
  for (std::size_t i = 0; i < latex.size(); ++i) {
    const auto letter = static_cast<unsigned char>(latex[i]);
    const auto is_among = [&](std::string_view some) {
      return some.find(latex[i]) != std::string_view::npos;
    };
    if (letter == '\\') {
      const std::size_t first = i + 1;
      while (i + 1 < latex.size() && std::isalpha(static_cast<unsigned char>(latex[i + 1])) != 0) {
        ++i;
      }
      const std::string_view name = latex.substr(first, i + 1 - first);
      points += name == "textbf" || name == "boldmath" ? 0 : 6;
    } else if (!is_among("{}$^")) {
      points += is_among("MWm=%")           ? 10
                : std::isupper(letter) != 0 ? 7.8
                : is_among(" .,[]fijl")     ? 3.3
                                            : 5.1;
    }
  }
  return boldness * points;
}

std::string folded(const std::string& text, double points) {
  if (points_of(text) <= points) return text;
  return fmt::format(R"(\parbox[t]{{{:.1f}em}}{{\raggedright\hangindent=1em {}\strut}})",
                     std::floor(points) / 10, text);
}

// The tabulars of some columns, which take so many points.
std::string tabulars(const LatexTable& table, std::span<const std::size_t> columns,
                     double name_room, double room) {
  const auto line = [&](const LatexTable::Row& row) {
    std::string text = folded(row.name, name_room);
    for (const std::size_t column : columns) text += " & " + row.cells[column];
    return text + " \\\\\n";
  };
  std::string top =
      fmt::format("\\begin{{tabular}}{{@{{}}l{}}}\n\\toprule\n", std::string(columns.size(), 'r'));
  if (!table.subject.empty()) {
    top += fmt::format("\\multicolumn{{{}}}{{r}}{{{}}} \\\\\n\\cmidrule(lr){{2-{}}}\n",
                       columns.size() + 1, folded(table.subject, room), columns.size() + 1);
  }
  top += line(table.head);
  const char* bottom = "\\bottomrule\n\\end{tabular}\n\n\\bigskip\n";

  std::string text;
  double lines = 0;
  LatexTable::Row row;  // whose name and heading carry over to the next page
  for (const LatexTable::Row& next : table.rows) {
    row = {next.name.empty() ? row.name : next.name, next.cells,
           next.starts_group ? next.heading : row.heading, next.starts_group || row.starts_group};
    if (std::ranges::all_of(columns, [&](std::size_t i) { return row.cells[i] == "--"; })) continue;
    const bool is_new_page = text.empty() || lines > kMostLines - (row.starts_group ? 6 : 0);
    if (is_new_page) {
      text += fmt::format("{}\\noindent\n{}", text.empty() ? "" : bottom, top);
      lines = 0;
    }
    if (std::exchange(row.starts_group, false) || is_new_page) {
      text += "\\midrule\n";
      if (!row.heading.empty()) {
        text += fmt::format("\\multicolumn{{{}}}{{@{{}}l}}{{{}}} \\\\\n", columns.size() + 1,
                            folded("\\itshape " + row.heading, room));
      }
      lines += 0.5 + std::ceil(points_of(row.heading) / room);
    }
    text += line(is_new_page ? row : next);
    // Folded lines are ragged, and so not full.
    const double fill = points_of(next.name) / name_room;
    lines += fill <= 1 ? 1 : std::ceil(1.2 * fill);
  }
  return text + bottom;
}

}  // namespace

std::string LatexTable::typeset(double width) const {
  double names = points_of(head.name);
  for (const Row& row : rows) names = std::max(names, points_of(row.name));
  std::vector<std::size_t> columns;
  std::vector<double> ends = {0};  // of those, from the names' right edge
  for (std::size_t column = 0; column < head.cells.size(); ++column) {
    double points = 0;
    for (const Row& row : rows) {
      if (row.cells[column] != "--") points = std::max(points, points_of(row.cells[column]));
    }
    if (points == 0) continue;
    columns.push_back(column);
    ends.push_back(ends.back() + kGap + std::max(points, points_of(head.cells[column])));
  }

  const double least_names = std::min(names, std::max(kNarrowestName, names / 4));
  const bool is_small = least_names + ends.back() + kGap / 2 > width;
  // The marks stand in the half gap on the right.
  width = width / (is_small ? kFootnoteSize : 1) - kGap / 2;
  std::string text;
  for (std::size_t first = 0, past = 0; first < columns.size(); first = past) {
    past = first + 1;
    while (past < columns.size() && least_names + ends[past + 1] - ends[first] <= width) ++past;
    const double name_room =
        std::max(width - (ends[past] - ends[first]), std::min(names, kNarrowestName));
    text += tabulars(*this, std::span(columns).subspan(first, past - first), name_room, width);
  }
  return is_small ? fmt::format("{{\\footnotesize\\tabcolsep=0.6em\n{}}}\n", text) : text;
}

}  // namespace contractlab::detail
