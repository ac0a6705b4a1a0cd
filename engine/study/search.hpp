#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

// One market of a family: the draws of an instance, with each range set at a share of its way.
struct Candidate {
  Count instance = 0;
  std::vector<double> shares = {};

  std::string encode() const;
  static std::optional<Candidate> decode(const std::string& text);
};

// The markets that a search for the worst case has chosen for a study's tasks.
struct Search {
  Count candidates;    // its effort: how many it starts from
  std::uint64_t seed;  // of the families' draws
  // Each task of a round plays several markets, as a family. Otherwise it has the one found.
  bool is_round = false;
  std::map<std::string, std::map<Count, std::vector<Candidate>>> chosen = {};  // by series, horizon

  // Null if it has chosen none.
  const std::vector<Candidate>* chosen_for(const std::string& series, Count horizon) const;
};

}  // namespace contractlab::detail
