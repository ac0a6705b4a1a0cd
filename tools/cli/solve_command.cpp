#include <sstream>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/results/service/solve.hpp"
#include "contractlab/tools/cli/commands.hpp"

namespace contractlab::detail {

int solve_command(const Arguments& given, const Kinds& kinds) {
  std::filesystem::path study;
  SolveRequest request = {.on_note = print_note, .on_warning = print_warning};
  bool json = false;
  const auto read_menu = [&](const std::string& text) {
    std::istringstream items(text + ",");
    for (std::string item; std::getline(items, item, ',');) {
      request.menu.push_back(parse_number("--menu", std::string(trim(item))));
    }
  };
  given.value("study", "FILE", "A study or result file; only its market is needed", study);
  given.text("--menu", "X,Y,...", "Value these contracts too, in the market's units if it has any",
             read_menu);
  given.count("--instance", "Which instance of a family, from 0", 0, kMostTrajectories - 1,
              request.instance);
  given.count("--horizon", "For a market that depends on it; by default the longest",
              kShortestHorizon, kLongestHorizon, request.horizon);
  given.flag("--json", "As JSON", json);
  given.parse("Example: contractlab solve examples/taxi.toml");

  const auto solutions = solve(open_study(study), request, kinds);
  fmt::print("{}", json ? solutions_as_json(solutions) : solutions_as_text(solutions));
  return kSuccess;
}

}  // namespace contractlab::detail
