#pragma once

// Markets and studies for the tests, written as users write them.

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "contractlab/engine/record.hpp"
#include "contractlab/engine/step/play.hpp"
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

// One trajectory of a task, for a test to play buyer by buyer.
struct SteppedTrajectory {
  SteppedTrajectory(const TaskSetup& setup, Count trajectory)
      : truth(std::make_shared<const Truth>(setup)),
        start(truth->prepare_policies()),
        environment(truth),
        policy(start(environment.begin(trajectory))),
        play(environment) {}

  void step() { play.step(*policy); }

  std::shared_ptr<const Truth> truth;
  PolicyFactory start;
  Environment environment;
  std::unique_ptr<Policy> policy;
  Play play;
};

struct Moments {
  explicit Moments(const std::vector<double>& values);

  double mean = 0;
  double variance = 0;
  double standard_error = 0;
};

// An empty folder of the running test's own.
std::filesystem::path scratch_folder();

}  // namespace contractlab::detail
