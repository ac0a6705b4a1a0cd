#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/engine/parallel/first_trajectory.hpp"
#include "contractlab/engine/record.hpp"
#include "contractlab/results/statistics/measure_summary.hpp"
#include "contractlab/results/statistics/statistics.hpp"

namespace contractlab::detail {

// The statistics of one series at one horizon. Their unit is the trajectory, or in a family the
// instance.
struct Summary {
  std::vector<double> mean;  // by checkpoint
  std::vector<double> standard_error;
  std::vector<Evidence> evidence;
  std::vector<double> quantiles;  // by checkpoint and level
  std::vector<double> parts;      // by checkpoint and part
  double interval_multiplier = 0;
  double band_multiplier = 0;

  std::vector<double> final_regret;        // by trajectory
  std::vector<std::uint32_t> favourite;    // by trajectory: an index into `menus`
  std::vector<std::vector<double>> menus;  // the distinct ones
  std::size_t commonest_menu = 0;          // in a family, among the first instance's
  double commonest_share = 0;
  FirstTrajectory first;
  MeasureValues measures;

  std::array<std::vector<double>, kInstanceFacts> facts;  // by instance, in a family
};

struct RecordLayout {
  int checkpoints;
  int offers;
  std::optional<Count> repeats = {};  // in a family, whose records end with the instance's facts
  std::size_t parts = kParts;
};

// The blocks hold every trajectory once, in order. Memory goes with the trajectories and not with
// their curves, which may pass through a file at `scratch`.
Summary summarise(const std::vector<BlockReader>& blocks, const RecordLayout& layout,
                  const std::filesystem::path& scratch);

}  // namespace contractlab::detail
