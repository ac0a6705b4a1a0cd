#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "contractlab/engine/study/market_reader.hpp"
#include "contractlab/engine/study/random_settings.hpp"
#include "contractlab/engine/study/search.hpp"
#include "contractlab/models/features/feature_table.hpp"

namespace contractlab::detail {

// A market with random parameters. An instance is its table with every draw made, read like any
// other market, so every kind takes ranges without knowing of them. All members are thread-safe.
class Family {
 public:
  // Null if the [market] table has nothing to draw. `kinds` has the library's `samples`.
  static std::shared_ptr<const Family> read(const Parameters& table, std::uint64_t seed,
                                            const Kinds& kinds, const FeatureTable& features,
                                            SampleLibrary& samples);

  // The family whose instances are these markets of this one.
  std::shared_ptr<const Family> among(std::vector<Candidate> candidates) const;

  std::string description(const Instance& any) const;
  std::size_t ranges() const { return settings_.ranges(); }
  Draws draws(Count instance) const;

  Instance make(Count instance) const;

  // Where it has samples: instance 0, but on the rows themselves and not on a resample.
  const std::optional<Instance>& on_own_rows() const { return on_own_rows_; }
  // Does `work`, and adds to any refusal which instance it was and what it drew.
  void blaming(Count instance, const std::function<void()>& work) const;

  using Check = std::function<void(const Instance&)>;
  // Tries each range at its two ends, and then, for the market alone, the corners where they meet.
  void check_ranges(const Check& check) const;
  // Once every instance below this has been made, and has passed.
  void trust_up_to(Count instances) const { *trusted_ = instances; }

 private:
  Family(const Parameters& table, std::uint64_t seed, Kinds kinds, FeatureTable features);
  void read_samples(SampleLibrary& samples);

  Parameters table_;
  Kinds kinds_;
  FeatureTable features_;
  RandomSettings settings_;
  std::vector<Candidate> candidates_;
  std::optional<Instance> on_own_rows_;
  std::shared_ptr<std::atomic<Count>> trusted_ = std::make_shared<std::atomic<Count>>(0);
};

}  // namespace contractlab::detail
