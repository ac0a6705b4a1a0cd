#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/cli/drawing.hpp"
#include "contractlab/tools/cli/python_files.hpp"

namespace contractlab::detail {
namespace {

std::vector<std::string> split(std::string_view text, std::string_view separator) {
  std::vector<std::string> pieces;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    pieces.emplace_back(text.substr(start, end - start));
    start = end + separator.size();
  }
  return pieces;
}

// The values that each option was given, by its long name.
using PlotOptions = std::map<std::string, std::vector<std::string>>;
using PlotFlags = std::map<std::string, bool>;

// The package has the table of the options, since it can also draw without this program.
void add_plot_options(const Command& command, PlotOptions& given, PlotFlags& flags) {
  const std::vector<PythonFile> files = python_files();
  const auto table = std::ranges::find(files, "contractlab/plot_options.txt", &PythonFile::name);
  for (const std::string& row : split(table->text, "\n")) {
    if (row.starts_with('#')) continue;
    const std::vector<std::string> cells = split(row, " | ");
    const std::string& names = cells.at(0);
    const std::string& kind = cells.at(2);
    const char* value = cells.at(3).c_str();
    const char* help = cells.at(4).c_str();
    std::vector<std::string>& values = given[split(names, ",").back()];
    if (kind == "flag") {
      command.flag(names, help, flags[names]);
    } else if (kind == "choices") {
      command.choices(names, help, split(value, ","), values);
    } else if (kind == "texts" || kind == "names" || kind == "pairs") {
      command.values(names, value, help, values);
    } else {
      command.text(names, value, help, [&values](const std::string& text) { values = {text}; });
    }
  }
}

// Python computes no statistics, so it is handed the report of what it is to draw.
Report report_to_draw(const PlotOptions& given) {
  ResultArguments results = {given.at("results"), {given.at("--series")}};
  FitRange& range = results.selection.range;
  for (const std::string& text : given.at("--from")) range.from = parse_number("--from", text);
  for (const std::string& text : given.at("--to")) range.to = parse_number("--to", text);
  return results.read();
}

int plot(const PlotOptions& given, const PlotFlags& flags) {
  std::vector<std::string> arguments;
  for (const auto& [name, is_set] : flags) {
    if (is_set) arguments.push_back(name);
  }
  for (const auto& [name, values] : given) {
    if (!name.starts_with('-')) continue;
    for (const std::string& value : values) arguments.push_back(fmt::format("{}={}", name, value));
  }
  arguments.emplace_back("--");
  arguments.insert(arguments.end(), given.at("results").begin(), given.at("results").end());
  return draw_in_python("__main__", "--fits", report_as_json(report_to_draw(given)), arguments);
}

}  // namespace

void add_plot(CommandLine& line) {
  const auto given = std::make_shared<PlotOptions>();
  const auto flags = std::make_shared<PlotFlags>();
  const Command command =
      line.add("plot", "Draw the figures of results",
               "Needs Python with h5py, NumPy and matplotlib; CONTRACTLAB_PYTHON names one.\n"
               "Example: contractlab plot out.h5 -o figures --format pdf");
  add_plot_options(command, *given, *flags);
  command.runs([given, flags] { return plot(*given, *flags); });
}

}  // namespace contractlab::detail
