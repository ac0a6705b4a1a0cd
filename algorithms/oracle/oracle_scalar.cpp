// The oracle's scalar twin. oracle_kernel.hpp explains the terms.

#include "contractlab/algorithms/oracle/histogram.hpp"
#include "contractlab/algorithms/oracle/oracle_kernel.hpp"

namespace contractlab::detail {
namespace {

template <typename Score, bool kBestCase, bool kSliced, bool kRegular>
struct ScalarForm {
  const Estimator& estimator;
  Workspace<Score>& work;
  const int size = estimator.size;

  Score worth(int cell, Score weight) const {
    const Score seen = weight * work.counts[cell];
    if constexpr (!kBestCase) return seen;
    const Score leader = work.leader[cell];
    return seen + work.arrivals[cell] * (std::max(weight, leader) - std::max<Score>(0, leader));
  }

  Score tail(int c, int cell) const {
    if constexpr (kBestCase) return work.tail_row(cell - c)[c];
    return work.weights[c] * work.above[cell];
  }

  template <bool kShifted>
  Score ending(const Estimator::Borders& ends, int c) const {
    const int cell = kShifted ? c + ends.shift : ends.cells[c];
    if constexpr (kSliced) return tail(c, cell) - worth(cell, ends.slivers[c]);
    return tail(c, cell);
  }

  template <bool kShifted>
  Score beginning(const Estimator::Borders& begins, int c, int distance) const {
    const int cell = kShifted ? c + begins.shift : begins.cells[c];
    if constexpr (kSliced) return tail(c + distance, cell) + worth(cell - 1, begins.slivers[c]);
    return tail(c + distance, cell);
  }

  Score* link_row(int distance) const { return &work.links[work.link_place(0, distance, 0)]; }

  void sum_tails() const {
    if constexpr (!kBestCase) return cumulate_scalar(work.counts, size, work.above);
    work.make_room_for_tails(size);
    for (int c = 0; c < size; ++c) {
      Score sum = 0;
      for (int cell = size - 1; cell >= std::max(0, c + estimator.lowest_shifts[c]); --cell) {
        work.tail_row(cell - c)[c] = sum += worth(cell, work.weights[c]);
      }
    }
  }

  void solve(const OracleQuery& query, Bundle& answer) const {
    work.lanes = 0;
    work.load(query);
    sum_tails();
    for (int c = 0; c < size; ++c) {
      work.opening[c] = beginning<false>(estimator.begins[0], c, 0);
      work.onward_row(0)[c] = 0 - ending<false>(estimator.ends[0], c);
    }
    for (int more = 1; more < estimator.offers; ++more) {
      const Score* shorter = work.onward_row(more - 1);
      Score* longer = work.onward_row(more);
      std::copy_n(shorter, size, longer);
      for (int distance = 1; distance < size; ++distance) {
        Score* links = link_row(distance);
        const int pairs = size - distance;
        for (int c = 0; more == 1 && c < pairs; ++c) {
          links[c] = beginning<kRegular>(estimator.begins[distance], c, distance) -
                     ending<kRegular>(estimator.ends[distance], c);
        }
        for (int c = 0; c < pairs; ++c) {
          longer[c] = std::max(longer[c], links[c] + shorter[c + distance]);
        }
      }
    }
    if constexpr (kBestCase) return;
    const auto top = [&](int more) {
      Score best = kNoPath<Score>;
      for (int c = 0; c < size; ++c) {
        best = std::max(best, work.opening[c] + work.onward_row(more)[c]);
      }
      return best;
    };
    retrace(work, estimator.offers, static_cast<Score>(query.tolerance), top, answer);
  }
};

}  // namespace

void solve_scalar(const Estimator& estimator, const OracleQuery& query,
                  Workspace<std::int64_t>& work, Bundle& answer) {
  solve_as<ScalarForm>(estimator, query, work, answer);
}

void solve_scalar(const Estimator& estimator, const OracleQuery& query, Workspace<double>& work,
                  Bundle& answer) {
  solve_as<ScalarForm>(estimator, query, work, answer);
}

}  // namespace contractlab::detail
