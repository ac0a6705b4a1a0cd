#pragma once

// Markets and studies for the tests, written as users write them.

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "contractlab/engine/environment/environment.hpp"
#include "contractlab/engine/record.hpp"
#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

struct Scenario {
  std::string buyer = "{ kind = 'data-plan', a = 3, b = 1 }";
  std::string types = "{ kind = 'beta', alpha = 2, beta = 5 }";
  int offers = 3;
  std::string algorithm = "kind = 'tlvo'";
  double horizon = 1e4;
  std::string engine = "auto";
  int checkpoints = 1;
  std::string pricing = "unit_cost = 0";  // more keys of the market

  Study study() const;
  std::shared_ptr<const Market> market() const { return study().markets[0].first.truth; }
};

// Between them: regular and irregular tables, whole and real scores, gaps between regions.
const std::vector<std::string>& varied_buyers();
const std::vector<std::string>& varied_types();

// The regret of each trajectory of a study's first task, by checkpoint.
std::vector<std::vector<double>> play_curves(const Study& study, Count trajectories);

struct PlayedBuyer {
  std::vector<double> offered;
  Phase phase;
  double revenue;
  RegretParts regret;  // so far
};

// The buyers of one trajectory of a task, one by one.
std::vector<PlayedBuyer> play_buyers(const TaskSetup& setup, Count trajectory,
                                     std::span<const double> types = {});

// Plays a trajectory of a task with this loop in place of its seller.
void play_loop(TaskSetup setup, Count trajectory, Loop loop);

struct Moments {
  explicit Moments(const std::vector<double>& values);

  double mean = 0;
  double variance = 0;
  double standard_error = 0;
};

// An empty folder of the running test's own.
std::filesystem::path scratch_folder();

}  // namespace contractlab::detail
