#pragma once

#include <chrono>

#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

// Where the time of some trajectories went.
struct Profile {
  Count trajectories = 0;
  Count oracle_calls = 0;
  Count leaps = 0;
  Count phases_leapt = 0;
  double oracle_seconds = 0;
  double sampling_seconds = 0;
  double contest_seconds = 0;
  double optimum_seconds = 0;     // finding the market's best bundle
  double tables_seconds = 0;      // preparing the task
  double simulation_seconds = 0;  // includes the five above
  double compiling_seconds = 0;   // of that, in preparing a user's seller, which never recurs
  double aggregation_seconds = 0;

  double recurring_seconds() const { return simulation_seconds - compiling_seconds; }

  Profile& operator+=(const Profile& other) {
    trajectories += other.trajectories;
    oracle_calls += other.oracle_calls;
    leaps += other.leaps;
    phases_leapt += other.phases_leapt;
    oracle_seconds += other.oracle_seconds;
    sampling_seconds += other.sampling_seconds;
    contest_seconds += other.contest_seconds;
    optimum_seconds += other.optimum_seconds;
    tables_seconds += other.tables_seconds;
    simulation_seconds += other.simulation_seconds;
    compiling_seconds += other.compiling_seconds;
    aggregation_seconds += other.aggregation_seconds;
    return *this;
  }
};

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// Does `work`, and adds its time to one entry of the profile if there is a profile.
template <typename Work>
void timed(Profile* profile, double Profile::*entry, Work work) {
  if (profile == nullptr) return work();
  const Stopwatch watch;
  work();
  profile->*entry += watch.seconds();
}

// The same for a call to the oracle, whose answer it hands on.
template <typename Call>
const auto& timed_oracle(Profile* profile, Call call) {
  decltype(&call()) answer = nullptr;
  if (profile != nullptr) ++profile->oracle_calls;
  timed(profile, &Profile::oracle_seconds, [&] { answer = &call(); });
  return *answer;
}

}  // namespace contractlab::detail
