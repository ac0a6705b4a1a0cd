#include <fmt/format.h>

#include "contractlab/tools/cli/commands.hpp"

namespace contractlab::detail {

int report_command(const Arguments& given, const Kinds& /*kinds*/) {
  std::vector<std::string> files;
  Selection selection;
  std::vector<std::string> best;
  bool details = false;
  bool json = false;
  bool csv = false;
  bool latex = false;
  bool wide = false;
  std::optional<double> width;
  given.values("results", "FILE.h5", "One or more result files", files);
  given.values("--series", "PATTERN", "Only the series or algorithms of this name, as in 'tl*'",
               selection.series);
  given.number("--from", "T", "The shortest horizon to use", selection.range.from);
  given.number("--to", "T", "The longest horizon to use", selection.range.to);
  add_details(given, details);
  given.flag("--json", "As JSON", json);
  given.flag("--csv", "As CSV", csv);
  given.flag("--latex", "As LaTeX tables, for booktabs", latex);
  given.flag("--wide", "With --latex: sellers as rows, horizons as columns, the best in bold",
             wide);
  given.count("--width", "With --latex: the text's width in points (default: 345, an article's)",
              150, 100'000, width);
  given.value("--measure", "NAME", "In place of regret, in that table or in the ranks of --json",
              selection.measure);
  given.choices("--best", "Which end of a policy's own measure is best", {"highest", "lowest"},
                best);
  given.allow_one_of({"--details", "--json", "--csv", "--latex"});
  given.parse("Example: contractlab report today.h5 last-week.h5 --series 'tl*' --from 1e8");

  const bool has_measure = !selection.measure.empty();
  if (wide && !latex) throw InputError("--wide: is a table for --latex; give both");
  if (width && !latex) throw InputError("--width: goes with --latex");
  if (has_measure && !latex && !json) {
    throw InputError(
        "--measure: goes with --latex or --json; --details and --csv show every measure");
  }
  if (!best.empty() && !has_measure) throw InputError("--best: goes with --measure");
  if (!best.empty()) selection.highest_is_best = best.back() == "highest";
  selection.compares = details || json;
  selection.marks_best_rows = latex && (wide || has_measure);
  const Report report = read_report({files.begin(), files.end()}, selection);
  const auto as_latex = selection.marks_best_rows ? report_as_wide_latex : report_as_latex;
  const auto as_text = details ? report_as_text : report_as_summary;
  fmt::print("{}", latex  ? as_latex(report, width.value_or(345))
                   : json ? report_as_json(report)
                   : csv  ? report_as_csv(report)
                          : as_text(report));
  return kSuccess;
}

}  // namespace contractlab::detail
