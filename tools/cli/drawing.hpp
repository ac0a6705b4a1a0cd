#pragma once

// Figures are drawn by the Python package, of which this program holds a copy.

#include <string>
#include <string_view>
#include <vector>

namespace contractlab::detail {

struct PythonFile {
  std::string_view name;
  std::string_view text;
};

// The Python package, built into the library. So `plot` works from any program that links it,
// wherever that is moved, and always matches the format that the program writes.
std::vector<PythonFile> python_files();

// Runs `main` of a module of the package, and returns its exit status. The first argument is
// `option`, which names a file that holds `json`.
int draw_in_python(const std::string& module, const std::string& option, const std::string& json,
                   const std::vector<std::string>& others);

}  // namespace contractlab::detail
