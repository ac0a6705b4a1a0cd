#pragma once

#include <string>
#include <string_view>

namespace contractlab::detail {

// UTF-8 text as a group that LaTeX prints as it stands, with no package.
std::string latex_text(std::string_view text);

// The same for a seller's label, in which what stands between dollar signs is mathematics if it is
// safe. A sign with a digit after it closes none, so "$5 to $10" stays text.
std::string latex_label(std::string_view label);

// The lines that must come before `latex`, if it has any text that needs them.
std::string latex_definitions(std::string_view latex);

}  // namespace contractlab::detail
