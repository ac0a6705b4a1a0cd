#include "support/studies.hpp"

#include <cmath>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/study/study_file.hpp"

namespace contractlab::detail {

Study Scenario::study() const {
  const std::string text =
      fmt::format(R"(
      horizons = [{}]
      engine = '{}'
      checkpoints = {}
      market = {{ offers = {}, buyer = {}, types = {}, cost = {{ scale = 0.01 }}, {} }}
      algorithm = [{{ {} }}])",
                  horizon, engine, checkpoints, offers, buyer, types, pricing, algorithm);
  return read_study(study_from_text({text}, "scenario"), builtin_kinds());
}

const std::vector<std::string>& varied_buyers() {
  static const std::vector<std::string> buyers = {
      "{ kind = 'data-plan', a = 3, b = 1 }",
      "{ kind = 'data-plan', a = 1, b = 2.3 }",
      "{ kind = 'spectrum', a = 2 }",
      "{ kind = 'spectrum', a = 1.5, penalty = 3, bandwidth = { kind = 'uniform' } }",
      "{ kind = 'recommendation', epsilon = 0.2 }",
      "{ kind = 'recommendation', epsilon = 0.03 }",
      ("{ kind = 'formula', boundary = 'sqrt(0.3*x + 0.7*y)', holder_constant = 1, "
       "holder_exponent = 0.5 }")};
  return buyers;
}

const std::vector<std::string>& varied_types() {
  static const std::vector<std::string> types = {
      "{ kind = 'beta', alpha = 2, beta = 5 }",
      "{ kind = 'uniform' }",
      "{ kind = 'uniform', low = 0.3, high = 0.55 }",
      "{ kind = 'normal', mean = 0.7, sd = 0.2 }",
      "{ kind = 'histogram', weights = [1, 0, 0, 5, 2, 0, 3] }",
      ("{ kind = 'mixture', parts = [{ kind = 'normal', mean = 0.2, sd = 0.03, weight = 3 }, "
       "{ kind = 'beta', alpha = 9, beta = 2, weight = 1 }] }")};
  return types;
}

std::vector<std::vector<double>> play_curves(const Study& study, Count trajectories) {
  const auto simulator = study.prepare({})();
  std::vector<std::vector<double>> curves(study.checkpoints);
  for (Count trajectory = 0; trajectory < trajectories; ++trajectory) {
    const double* parts = simulator->play(trajectory, Stop(), nullptr)->columns().data();
    for (std::vector<double>& curve : curves) {
      curve.push_back(total_of({parts[0], parts[1], parts[2], parts[3]}));
      parts += kParts;
    }
  }
  return curves;
}

std::vector<PlayedBuyer> play_buyers(const TaskSetup& setup, Count trajectory,
                                     std::span<const double> types) {
  std::vector<PlayedBuyer> buyers;
  Environment environment(std::make_shared<const Truth>(setup), Arrival::kOneByOne);
  const auto keep = [&](const Environment::Visit& buyer) {
    buyers.push_back(
        {{buyer.offered.begin(), buyer.offered.end()}, buyer.phase, buyer.revenue, buyer.regret});
  };
  environment.watch_buyers(keep, types);
  environment.play(trajectory, Stop(), nullptr);
  return buyers;
}

void play_loop(TaskSetup setup, Count trajectory, Loop loop) {
  setup.algorithm = algorithm_of(std::move(loop));
  Environment(std::make_shared<const Truth>(setup), Arrival::kAtOnce)
      .play(trajectory, Stop(), nullptr);
}

Moments::Moments(const std::vector<double>& values) {
  const auto size = static_cast<double>(values.size());
  double shift = 0;  // from the first value, which keeps huge counts exact
  for (const double value : values) shift += (value - values[0]) / size;
  for (const double value : values) variance += std::pow(value - values[0] - shift, 2) / (size - 1);
  mean = values[0] + shift;
  standard_error = std::sqrt(variance / size);
}

std::filesystem::path scratch_folder() {
  const testing::TestInfo& test = *testing::UnitTest::GetInstance()->current_test_info();
  auto folder = std::filesystem::absolute("scratch") / test.test_suite_name() / test.name();
  std::filesystem::remove_all(folder);
  std::filesystem::create_directories(folder);
  return folder;
}

}  // namespace contractlab::detail
