#pragma once

// The type of a count, and the limits on a study's size.

#include <cstdint>

namespace contractlab {

// A number of steps, buyers or phases. Signed, as Boost's binomial needs.
using Count = std::int64_t;

namespace detail {

inline constexpr Count kShortestHorizon = 10;
inline constexpr Count kLongestHorizon = 1'000'000'000'000'000;
inline constexpr Count kMostHorizons = 10'000;
inline constexpr Count kMostTrajectories = 10'000'000;
inline constexpr Count kMostCheckpoints = 4096;
inline constexpr Count kMostSeries = 10'000;
inline constexpr Count kMostChanges = 10'000;
inline constexpr Count kMostBins = 100'000;
inline constexpr Count kLargestStudyBytes = 1'000'000;
inline constexpr int kLargestGrid = 4096;
inline constexpr int kMostPrices = 50'000;
// One price needs no table of pairs of contracts.
constexpr int largest_grid(int offers) { return offers == 1 ? kMostPrices : kLargestGrid; }
inline constexpr int kMostOffers = 64;
inline constexpr int kDeepestNesting = 16;

}  // namespace detail
}  // namespace contractlab
