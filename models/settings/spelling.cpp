#include "contractlab/models/settings/spelling.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace contractlab::detail {
namespace {

constexpr std::size_t kLongestShown = 80;
constexpr std::size_t kMostListed = 20;

// Cuts between UTF-8 characters.
std::string_view shorten(std::string_view text) {
  if (text.size() <= kLongestShown) return text;
  std::size_t end = kLongestShown;
  while (end > 0 && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80U) --end;
  return text.substr(0, end);
}

// Swapping two neighbours counts as one slip, or "tflo" would be as near to "tlvo" as to "tlfo".
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector slips(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(slips[0].begin(), slips[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    slips[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      slips[i][j] = std::min({slips[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1),
                              slips[i - 1][j] + 1, slips[i][j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        slips[i][j] = std::min(slips[i][j], slips[i - 2][j - 2] + 1);
      }
    }
  }
  return slips.back().back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& letter : lowered) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lowered;
}

std::string printable(std::string_view text) {
  const std::string_view kept = shorten(text);
  std::string shown;
  for (const char letter : kept) {
    const auto byte = static_cast<unsigned char>(letter);
    shown += byte < 0x20 || byte == 0x7F ? fmt::format("\\x{:02x}", byte) : std::string(1, letter);
  }
  return kept.size() < text.size() ? shown + "..." : shown;
}

std::string quote(std::string_view text) { return fmt::format("'{}'", printable(text)); }

std::string shell_word(std::string_view text) {
  const auto is_plain = [](char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           std::string_view("0123456789_./-").find(letter) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? R"('\'')" : std::string(1, letter);
  return word + "'";
}

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 4;
  const std::size_t shown = std::min(names.size(), kMostNamed);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) text += i + 1 == names.size() ? " and " : ", ";
    text += quote(names[i]);
  }
  return shown < names.size() ? fmt::format("{} and {} more", text, names.size() - shown) : text;
}

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
  if (known.empty()) return "none is known here";
  const std::string typed = lower_case(shorten(word));
  const auto nearest = std::ranges::min_element(known, {}, [&](const std::string& candidate) {
    return edit_distance(typed, lower_case(shorten(candidate)));
  });
  std::vector<std::string> listed;
  for (const std::string& name : known) {
    if (listed.size() < kMostListed) listed.push_back(printable(name));
  }
  return fmt::format("did you mean {}? (known: {}{})", quote(*nearest), fmt::join(listed, ", "),
                     known.size() > kMostListed ? ", ..." : "");
}

bool is_identifier(std::string_view name) {
  constexpr std::size_t kLongestName = 64;
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto fits = [&](char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; };
  return !name.empty() && name.size() <= kLongestName && is_letter(name.front()) &&
         std::ranges::all_of(name, fits);
}

}  // namespace contractlab::detail
