#pragma once

#include <string>
#include <string_view>

namespace contractlab::detail {

// Whether LaTeX can set this between dollar signs, and does nothing else with it. It is well
// formed, and has only symbols, scripts, accents, fonts, roots and fractions, which matplotlib
// draws too.
bool is_safe_math(std::string_view math);

// Stand-ins for those commands in `latex` that would need a package of the AMS.
std::string math_definitions(std::string_view latex);

}  // namespace contractlab::detail
