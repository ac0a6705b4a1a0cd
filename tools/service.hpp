#pragma once

// Running studies and reading results from C++. Bad input throws an InputError.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/engine/progress.hpp"
#include "contractlab/engine/stop.hpp"

namespace contractlab {

std::string version();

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
};

// Runs a study file, or the study in a result file, resuming where an earlier call left off.
// Returns false if it was stopped first. One run at a time in a process.
bool run_study(const std::filesystem::path& study, const RunOptions& options,
               const Kinds& kinds = builtin_kinds());

struct SeriesResult {
  std::string name;
  double optimum = 0;
  std::vector<Count> horizons;
  std::vector<double> mean;  // final regret, by horizon
  std::vector<double> standard_error;
  std::optional<double> exponent;
  std::optional<Interval> exponent_interval;
};

std::vector<SeriesResult> read_results(const std::filesystem::path& result);

}  // namespace contractlab
