#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/offer_log.hpp"
#include "contractlab/engine/periods.hpp"
#include "contractlab/results/service/input.hpp"

namespace contractlab::detail {

struct TraceRequest {
  std::string series = {};
  std::optional<Count> horizon = {};
  std::optional<std::uint64_t> seed = {};
  Count trajectory = 0;
  std::filesystem::path types = {};
  Notes on_note = {};
  Notes on_warning = {};
};

// The series and the horizon that a request picks.
struct TracedTask {
  StudyInput input;
  Study study;
  Task task;
};

TracedTask choose_to_trace(StudyInput input, const TraceRequest& request, const Kinds& kinds);

// Plays one trajectory on the step engine. It may be too long to keep, so `print` gets a line of
// CSV for each buyer. Contracts are grid indices, if the policy has a grid.
void trace_buyers(const TracedTask& traced, const TraceRequest& request, const Notes& print);

// One batch of a scored trajectory, or several in a row. Then the phase and the contracts are those
// of the last.
struct TraceRow {
  Count time = 0;  // of its last buyer
  Count buyers = 0;
  Count batches = 0;
  Phase phase = Phase::kExploit;
  std::vector<double> contracts;
  double regret = 0;  // so far
};
std::string rows_as_csv(const std::vector<TraceRow>& rows);

struct ScoredTrace {
  std::vector<TraceRow> rows;
  std::vector<Period> periods;  // of its instance
};

// Plays the very trajectory that a run scores, on the series' own engine. If the study is a
// result's, it warns where the regret is not the stored one. Throws Interrupted after a
// stop.
ScoredTrace trace_scored(const TracedTask& traced, const TraceRequest& request, const Stop& stop);

}  // namespace contractlab::detail
