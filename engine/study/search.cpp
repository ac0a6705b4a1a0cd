#include "contractlab/engine/study/search.hpp"

#include <locale>
#include <sstream>

#include <fmt/format.h>

namespace contractlab::detail {

std::string Candidate::encode() const {
  std::string text = std::to_string(instance);
  for (const double share : shares) text += fmt::format(" {}", share);
  return text;
}

std::optional<Candidate> Candidate::decode(const std::string& text) {
  std::istringstream words(text);
  words.imbue(std::locale::classic());
  Candidate candidate;
  if (!(words >> candidate.instance)) return {};
  for (double share = 0; words >> share;) candidate.shares.push_back(share);
  if (!words.eof()) return {};
  return candidate;
}

const std::vector<Candidate>* Search::chosen_for(const std::string& series, Count horizon) const {
  const auto rows = chosen.find(series);
  if (rows == chosen.end() || !rows->second.contains(horizon)) return nullptr;
  return &rows->second.at(horizon);
}

}  // namespace contractlab::detail
