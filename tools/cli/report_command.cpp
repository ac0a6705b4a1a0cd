#include <fmt/format.h>

#include "contractlab/tools/cli/commands.hpp"

namespace contractlab::detail {
namespace {

struct ReportArguments {
  ResultArguments results;
  std::vector<std::string> best;
  bool details = false;
  bool json = false;
  bool csv = false;
  bool latex = false;
  bool wide = false;
  std::optional<Count> width;
};

std::string report_text(ReportArguments given) {
  Selection& selection = given.results.selection;
  const bool has_measure = !selection.measure.empty();
  if (given.wide && !given.latex) throw InputError("--wide: is a table for --latex; give both");
  if (given.width && !given.latex) throw InputError("--width: goes with --latex");
  const auto width = static_cast<double>(given.width.value_or(345));
  if (has_measure && !given.latex && !given.json) {
    throw InputError(
        "--measure: goes with --latex or --json; --details and --csv show every measure");
  }
  if (!given.best.empty()) {
    if (!has_measure) throw InputError("--best: goes with --measure");
    selection.highest_is_best = given.best.back() == "highest";
  }
  if (given.latex && (given.wide || has_measure)) {
    selection.compares = false;
    selection.marks_best_rows = true;
    return report_as_wide_latex(given.results.read(), width);
  }
  if (given.latex) return report_as_latex(given.results.read(), width);
  if (given.json) return report_as_json(given.results.read());
  if (given.csv) return report_as_csv(given.results.read());
  const std::vector<std::string>& files = given.results.files;
  return summary_or_details({files.begin(), files.end()}, selection, given.details);
}

}  // namespace

void add_report(CommandLine& line) {
  const auto given = std::make_shared<ReportArguments>();
  const Command command =
      line.add("report", "Print the exponents, regrets and ranks of results",
               "Example: contractlab report today.h5 last-week.h5 --series 'tl*' --from 1e8");
  add_result_options(command, given->results);
  add_details(command, given->details);
  command.flag("--json", "As JSON", given->json);
  command.flag("--csv", "As CSV", given->csv);
  command.flag("--latex", "As LaTeX tables, for booktabs", given->latex);
  command.flag("--wide", "With --latex: sellers as rows, horizons as columns, the best in bold",
               given->wide);
  command.count("--width", "With --latex: the text's width in points (default: 345, an article's)",
                150, 100'000, given->width);
  command.value("--measure", "NAME", "In place of regret, in that table or in the ranks of --json",
                given->results.selection.measure);
  command.choices("--best", "Which end of a policy's own measure is best", {"highest", "lowest"},
                  given->best);
  command.allow_one_of({"--details", "--json", "--csv", "--latex"});
  command.runs([given] {
    fmt::print("{}", report_text(*given));
    return kSuccess;
  });
}

}  // namespace contractlab::detail
