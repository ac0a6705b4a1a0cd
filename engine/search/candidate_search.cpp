#include "contractlab/engine/search/candidate_search.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "contractlab/engine/study/random_settings.hpp"
#include "contractlab/models/checksum.hpp"

namespace contractlab::detail {
namespace {

constexpr Count kFirstRepeats = 2;
// As a share of a range, before the first neighbours halve it.
constexpr double kLongestStep = 0.3;

Count markets_in(int round, Count candidates) {
  return std::max(kFewestCandidates, candidates / (Count{1} << round));
}

double inside_range(double share) { return std::clamp(share, kInsideCorner, 1 - kInsideCorner); }

}  // namespace

CandidateSearch::CandidateSearch(Count candidates, std::size_t ranges, std::uint64_t seed)
    : candidates_(candidates),
      random_({.seed = seed, .market = checksum("search")}),
      unused_instance_(candidates) {
  for (Count instance = 0; instance < candidates; ++instance) entries_.push_back({{instance}});
  std::vector<double> strata(candidates);
  std::iota(strata.begin(), strata.end(), 0);
  for (std::size_t range = 0; range < ranges; ++range) {
    // std::shuffle differs between standard libraries.
    for (std::size_t left = strata.size(); left > 0; --left) {
      std::swap(strata[left - 1], strata[random_() % left]);
      const double share = (strata[left - 1] + random_.uniform()) / static_cast<double>(candidates);
      entries_[left - 1].market.shares.push_back(inside_range(share));
    }
  }
}

Count CandidateSearch::trajectories_in(int round, Count candidates) {
  return markets_in(round, candidates) * kFirstRepeats * (Count{1} << round);
}

Count CandidateSearch::trajectories_in_all(Count candidates) {
  Count all = 0;
  for (int round = 0; round < kRounds; ++round) all += trajectories_in(round, candidates);
  return all;
}

std::vector<Candidate> CandidateSearch::markets() const {
  std::vector<Candidate> all(entries_.size());
  std::ranges::transform(entries_, all.begin(), &Entry::market);
  return all;
}

void CandidateSearch::observe(std::span<const double> regrets) {
  const std::size_t repeats = regrets.size() / entries_.size();
  for (std::size_t i = 0; i < regrets.size(); ++i) {
    entries_[i / repeats].total_regret += regrets[i];
    ++entries_[i / repeats].trajectories;
  }
  std::ranges::stable_sort(entries_, std::greater(), &Entry::mean);
  if (++round_ == kRounds) return;

  const Count markets = markets_in(round_, candidates_);
  const Count neighbours = round_ + 1 < kRounds ? markets / 2 : 0;
  entries_.resize(markets - neighbours);
  for (Count i = 0; i < neighbours; ++i) entries_.push_back({neighbour_of(entries_[i / 2].market)});
}

// Drawn weights have no neighbours, so a family without ranges tries another instance.
Candidate CandidateSearch::neighbour_of(Candidate market) {
  if (market.shares.empty()) return {unused_instance_++};
  const double longest = std::ldexp(kLongestStep, -round_);
  for (double& share : market.shares) {
    // The cube leaves some ranges nearly as they are, so that a sharp ridge can be followed.
    const double way = 2 * random_.uniform() - 1;
    share = inside_range(share + 2 * longest * way * way * way);
  }
  return market;
}

}  // namespace contractlab::detail
