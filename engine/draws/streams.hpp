#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/limits.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail {

// Raised whenever the same study and seed would draw differently.
inline constexpr int kStreamVersion = 4;

// A trajectory, or the part of it between two restarts of its seller.
struct TrajectoryId {
  TrajectoryId(Count trajectory, Count its_epoch = 0, Count sold = 0)
      : number(trajectory), epoch(its_epoch), sold_before(sold) {}

  Count number;
  Count epoch;
  Count sold_before;  // the units of a limited stock that earlier epochs took
};

// The random streams of one market at one horizon. They do not depend on the algorithm, so series
// share them.
class TaskStreams {
 public:
  enum class Purpose : std::uint64_t {
    kBuyers = 1,
    kBandwidth = 2,
    kPolicy = 3,
    kLeaps = 4,
    kProbes = 5,
    kBatches = 6,
    kRows = 7,
    kArrivals = 8
  };

  // `market` is its canonical text.
  TaskStreams(std::uint64_t seed, std::string_view market, Count horizon)
      : name_{.seed = seed,
              .market = checksum(market),
              .horizon = static_cast<std::uint64_t>(horizon)} {}

  RandomStream open(TrajectoryId trajectory, Purpose purpose) const {
    RandomStream::Name name = name_;
    name.market += static_cast<std::uint64_t>(trajectory.epoch);  // no other checksum is so near
    name.trajectory = static_cast<std::uint64_t>(trajectory.number);
    name.purpose = static_cast<std::uint64_t>(purpose);
    return RandomStream(name);
  }

  // A user's policy can read its stream's name, so that one does not lead to the buyers' streams.
  RandomStream open_for_user(TrajectoryId trajectory) const {
    TaskStreams hidden = *this;
    hidden.name_.seed = checksum(std::to_string(name_.seed), name_.market);
    hidden.name_.market = 0;
    return hidden.open(trajectory, Purpose::kPolicy);
  }

 private:
  RandomStream::Name name_;
};

}  // namespace contractlab::detail
