#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <map>
#include <system_error>

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/cli/python_files.hpp"

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;

class TemporaryFolder {
 public:
  TemporaryFolder() {
    std::string pattern = (fs::temp_directory_path() / "contractlab-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) {
      throw std::system_error(errno, std::generic_category(), "cannot make a temporary folder");
    }
    path_ = pattern;
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  fs::path add(const fs::path& name, std::string_view text) const {
    fs::path path = path_ / name;
    fs::create_directories(path.parent_path());
    if (!(std::ofstream(path) << text << std::flush)) {
      throw std::runtime_error("cannot write " + path.string());
    }
    return path;
  }

 private:
  fs::path path_;
};

// Runs a program, whose arguments no shell expands, and returns its exit status.
int spawn(std::vector<std::string> arguments) {
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = arguments[i].data();
  pid_t child = 0;
  const int failed = posix_spawnp(&child, pointers[0], nullptr, nullptr, pointers.data(), environ);
  int status = 0;
  if (failed != 0 || waitpid(child, &status, 0) < 0) return kFailure;
  return WIFSIGNALED(status) ? kSignalled + WTERMSIG(status) : WEXITSTATUS(status);
}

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

// The package has the table of the options, since it can also draw without this program.
void add_plot_options(const Command& command, PlotOptions& given) {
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
    if (kind == "choices") {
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

int plot(const PlotOptions& given) {
  constexpr int kNoPython = 127;
  constexpr const char* kModules = "h5py>=3.6, matplotlib>=3.6, numpy>=1.22";  // as pyproject.toml
  const std::string fits = report_as_json(report_to_draw(given));

  const TemporaryFolder scratch;
  for (const PythonFile& file : python_files()) scratch.add(file.name, file.text);
  const fs::path script =
      scratch.add("plot.py", "from contractlab.__main__ import main\nraise SystemExit(main())\n");
  std::vector<std::string> arguments = {"/bin/sh", script.parent_path() / "with-python", kModules,
                                        script,
                                        "--fits=" + scratch.add("fits.json", fits).string()};
  for (const auto& [name, values] : given) {
    if (!name.starts_with('-')) continue;
    for (const std::string& value : values) arguments.push_back(fmt::format("{}={}", name, value));
  }
  arguments.emplace_back("--");
  arguments.insert(arguments.end(), given.at("results").begin(), given.at("results").end());
  if (const int status = spawn(arguments); status != kNoPython) return status;
  throw std::runtime_error(fmt::format(
      "found no Python of 3.10 or later with {}; install them (on Debian: sudo apt-get install "
      "python3-h5py python3-numpy python3-matplotlib), or name an interpreter in "
      "CONTRACTLAB_PYTHON",
      kModules));
}

}  // namespace

void add_plot(CommandLine& line) {
  const auto given = std::make_shared<PlotOptions>();
  const Command command =
      line.add("plot", "Draw the figures of results",
               "Needs Python with h5py, NumPy and matplotlib; CONTRACTLAB_PYTHON names one.\n"
               "Example: contractlab plot out.h5 -o figures --format pdf");
  add_plot_options(command, *given);
  command.runs([given] { return plot(*given); });
}

}  // namespace contractlab::detail
