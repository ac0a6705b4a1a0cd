#pragma once

// What a program tells run_study(), beside the study itself.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/progress.hpp"
#include "contractlab/engine/stop.hpp"

namespace contractlab {

struct RunOptions {
  std::filesystem::path output = {};
  int threads = 0;  // 0 for all that the process may use
  std::optional<std::uint64_t> seed = {};
  std::optional<Count> trajectories = {};
  bool force = false;  // replace an existing output
  bool ignore_fingerprint = false;
  Stop* stop = nullptr;
  std::function<void(const std::string&)> on_note = {};
  std::function<void(const Progress&)> on_progress = {};  // a few times a second, from a thread
  std::vector<std::filesystem::path> reuse = {};  // results, shards or journals to take work from
  bool lean = false;                              // keep no trajectories for a later reuse
};

}  // namespace contractlab
