#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace contractlab::detail {

// Lowers the ASCII letters and leaves other bytes alone.
std::string lower_case(std::string_view text);

// The text shortened and with control characters escaped, for a one-line message.
std::string printable(std::string_view text);
// The same in single quotes.
std::string quote(std::string_view text);

// The text as one argument of a shell's command.
std::string shell_word(std::string_view text);

// "'a', 'b', 'c' and 2 more", for a message.
std::string listed(const std::vector<std::string>& names);

// The end of a message about an unknown word: "did you mean 'x'? (known: x, y)".
std::string suggest(std::string_view word, const std::vector<std::string>& known);

// A letter, and then up to 63 letters, digits or underscores.
bool is_identifier(std::string_view name);

}  // namespace contractlab::detail
