#pragma once

// Figures are drawn by the Python package, of which this program holds a copy.

#include <string>
#include <vector>

namespace contractlab::detail {

// Runs `main` of a module of the package, and returns its exit status. The first argument is
// `option`, which names a file that holds `json`.
int draw_in_python(const std::string& module, const std::string& option, const std::string& json,
                   const std::vector<std::string>& others);

}  // namespace contractlab::detail
