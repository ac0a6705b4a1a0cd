#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "contractlab/engine/study/search.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail {

inline constexpr Count kDefaultCandidates = 96;
inline constexpr Count kFewestCandidates = 2;
inline constexpr Count kMostCandidates = 100'000;

// Looks for the market of a family in which one seller loses most, at one horizon.
//
// The largest of many noisy regrets is often not the worst market's. So this is successive halving:
// each round plays half as many markets as the last, twice as often. Half of them are those that
// have lost most so far, and half are new neighbours of those. The last round has no neighbours.
class CandidateSearch {
 public:
  static constexpr int kRounds = 5;

  // The first round's markets are a Latin hypercube, so each range alone is an even ladder.
  CandidateSearch(Count candidates, std::size_t ranges, std::uint64_t seed);

  // For one task, over all its markets.
  static Count trajectories_in(int round, Count candidates);
  static Count trajectories_in_all(Count candidates);

  // Those of the coming round. After the last, the worst comes first.
  std::vector<Candidate> markets() const;
  // Ends a round. Each market's trajectories stand together.
  void observe(std::span<const double> regrets);

 private:
  struct Entry {
    Candidate market;
    double total_regret = 0;
    Count trajectories = 0;

    double mean() const { return total_regret / static_cast<double>(trajectories); }
  };

  Candidate neighbour_of(Candidate market);

  Count candidates_;
  RandomStream random_;
  int round_ = 0;
  Count unused_instance_;
  std::vector<Entry> entries_;
};

}  // namespace contractlab::detail
