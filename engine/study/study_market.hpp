#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/study/market_reader.hpp"
#include "contractlab/engine/study/sweep.hpp"
#include "contractlab/models/features/feature_table.hpp"

namespace contractlab::detail {

// Reads the points of a study's sweep over the market.
struct StudyMarketReader {
  Parameters table;  // the study's [market], whose place each point takes
  std::uint64_t seed;
  const std::vector<Count>& horizons;
  const Kinds& kinds;  // with the library's `samples`
  SampleLibrary& samples;

  StudyMarket read(const Sweep::Point& point) const;

 private:
  StudyMarket read_table(const Parameters& keys, const FeatureTable& features,
                         const Sweep::Point& point) const;
};

// Does `work`, and adds the market's horizon, if it has one, to any refusal.
void blaming_horizon(std::optional<Count> horizon, const std::function<void()>& work);

}  // namespace contractlab::detail
