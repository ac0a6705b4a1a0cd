#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// What the tasks of a run are, in terms that hold from one study to another. A trajectory is the
// same wherever these are, names apart, and so is its number and its origin.
struct Inventory {
  struct Entry {
    std::string name;
    std::uint64_t market;  // a digest of its description, which holds its data
    std::uint64_t seller;  // of its behaviour
    std::string engine;
    Count repeats;  // 0 outside a family
    int probes;     // 0 on an exact engine
    std::vector<Count> horizons;
    std::vector<std::string> found = {};  // by horizon, the Candidate that a search has found
  };

  std::uint64_t seed = 0;
  int checkpoints = 0;
  std::vector<Entry> series;  // their horizons, one series after another, are the tasks

  // On one line.
  std::string encode() const;
  static std::optional<Inventory> decode(const std::string& text);
};

Inventory inventory_of(const Study& study);

// As an entry has them.
std::vector<std::string> found_markets(const Study& study, const Series& series);

}  // namespace contractlab::detail
