#include <fmt/format.h>

#include "contractlab/tools/cli/commands.hpp"

namespace contractlab::detail {

void add_report(CommandLine& line) {
  struct Arguments {
    ResultArguments results;
    bool details = false;
    bool json = false;
    bool csv = false;
    bool latex = false;
  };
  const auto given = std::make_shared<Arguments>();
  const Command command =
      line.add("report", "Print the exponents, regrets and ranks of results",
               "Example: contractlab report today.h5 last-week.h5 --series 'tl*' --from 1e8");
  add_result_options(command, given->results);
  add_details(command, given->details);
  command.flag("--json", "As JSON", given->json);
  command.flag("--csv", "As CSV", given->csv);
  command.flag("--latex", "As LaTeX tables, for booktabs", given->latex);
  command.allow_one_of({"--details", "--json", "--csv", "--latex"});
  command.runs([given] {
    const ResultArguments& results = given->results;
    fmt::print("{}", given->json  ? report_as_json(results.read())
                     : given->csv ? report_as_csv(results.read())
                     : given->latex
                         ? report_as_latex(results.read())
                         : summary_or_details({results.files.begin(), results.files.end()},
                                              results.selection, given->details));
    return kSuccess;
  });
}

}  // namespace contractlab::detail
