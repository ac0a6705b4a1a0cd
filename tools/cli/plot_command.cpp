#include <algorithm>
#include <map>

#include <boost/algorithm/string/finder.hpp>
#include <boost/algorithm/string/iter_find.hpp>
#include <fmt/format.h>

#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/cli/drawing.hpp"

namespace contractlab::detail {
namespace {

std::vector<std::string> split(std::string_view text, const char* separator) {
  std::vector<std::string> pieces;
  return boost::iter_split(pieces, text, boost::first_finder(separator));
}

}  // namespace

int plot_command(const Arguments& given, const Kinds& /*kinds*/) {
  std::map<std::string, std::vector<std::string>> options;  // their values, by their long names
  std::map<std::string, bool> flags;
  // The package has the table of the options, since it can also draw without this program.
  const std::vector<PythonFile> files = python_files();
  const auto table = std::ranges::find(files, "contractlab/plot_options.txt", &PythonFile::name);
  for (const std::string& row : split(table->text, "\n")) {
    if (row.empty() || row.starts_with('#')) continue;
    const std::vector<std::string> cells = split(row, " | ");
    const std::string& names = cells.at(0);
    const std::string& kind = cells.at(2);
    const char* value = cells.at(3).c_str();
    const char* help = cells.at(4).c_str();
    std::vector<std::string>& values = options[split(names, ",").back()];
    if (kind == "flag") {
      given.flag(names, help, flags[names]);
    } else if (kind == "choices") {
      given.choices(names, help, split(value, ","), values);
    } else if (kind == "texts" || kind == "names" || kind == "pairs") {
      given.values(names, value, help, values);
    } else {
      given.text(names, value, help, [&values](const std::string& text) { values = {text}; });
    }
  }
  given.parse(
      "Needs Python with h5py, NumPy and matplotlib; CONTRACTLAB_PYTHON names one.\n"
      "Example: contractlab plot out.h5 -o figures --format pdf");

  const std::vector<std::string> results = options.extract("results").mapped();
  std::vector<std::string> arguments;
  for (const auto& [name, is_set] : flags) {
    if (is_set) arguments.push_back(name);
  }
  for (const auto& [name, values] : options) {
    for (const std::string& value : values) arguments.push_back(fmt::format("{}={}", name, value));
  }
  arguments.emplace_back("--");
  arguments.insert(arguments.end(), results.begin(), results.end());
  // Python computes no statistics, so it is handed the report of what it is to draw.
  Selection selection = {options.at("--series")};
  for (const auto& text : options.at("--from")) selection.range.from = parse_number("--from", text);
  for (const auto& text : options.at("--to")) selection.range.to = parse_number("--to", text);
  const Report report = read_report({results.begin(), results.end()}, selection);
  return draw_in_python("__main__", "--fits", report_as_json(report), arguments);
}

}  // namespace contractlab::detail
