#include <sstream>

#include <fmt/format.h>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/results/service/solve.hpp"
#include "contractlab/tools/cli/commands.hpp"

namespace contractlab::detail {
namespace {

std::vector<double> parse_menu(const std::string& text) {
  std::vector<double> contracts;
  std::istringstream items(text + ",");
  for (std::string item; std::getline(items, item, ',');) {
    contracts.push_back(parse_number("--menu", std::string(trim(item))));
  }
  return contracts;
}

}  // namespace

void add_solve(CommandLine& line, const Kinds& kinds) {
  struct Arguments {
    std::filesystem::path study;
    SolveRequest request = {.on_note = print_note, .on_warning = print_warning};
    bool json = false;
  };
  const auto given = std::make_shared<Arguments>();
  const Command command = line.add("solve", "Find the best bundle for the known distribution",
                                   "Example: contractlab solve examples/taxi.toml");
  command.value("study", "FILE", "A study or result file; only its market is needed", given->study);
  command.text("--menu", "X,Y,...",
               "Value these contracts too, in the market's units if it has any",
               [given](const std::string& text) { given->request.menu = parse_menu(text); });
  command.count("--instance", "Which instance of a family, from 0", 0, kMostTrajectories - 1,
                given->request.instance);
  command.count("--horizon", "For a market that depends on it; by default the longest",
                kShortestHorizon, kLongestHorizon, given->request.horizon);
  command.flag("--json", "As JSON", given->json);
  command.runs([given, &kinds] {
    const auto solutions = solve(open_study(given->study), given->request, kinds);
    fmt::print("{}", given->json ? solutions_as_json(solutions) : solutions_as_text(solutions));
    return kSuccess;
  });
}

}  // namespace contractlab::detail
