#pragma once

// Running studies and reading results from C++. Bad input throws an InputError.

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/results/run_options.hpp"

namespace contractlab {

std::string version();

// Runs a study file, or the study in a result file, resuming where an earlier call left off.
// Returns false if it was stopped first. One run at a time in a process. If on_note or on_progress
// throws, the run stops, keeps its finished work, and throws the same.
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
  std::map<std::string, std::vector<double>> measures = {};  // their means, by horizon
};

std::vector<SeriesResult> read_results(const std::filesystem::path& result);

}  // namespace contractlab
