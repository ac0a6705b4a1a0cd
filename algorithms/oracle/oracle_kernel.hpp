#pragma once

// What the oracle's vector kernel and its scalar twin share.
//
// Giving a cell the weight w scores
//   worth(cell, w) = w * counts[cell]                                              for best(), and
//   worth(cell, w) = that + arrivals[cell] * (max(w, leader) - max(0, leader))     for a best case.
// With tail(c, cell) the worth of all cells from `cell` up at the weight of contract c, a pair of
// neighbours (c, c + d) is linked by
//   tail(c + d, where its region begins) - tail(c, where its region ends) + the slivers' worth,
// and onward[k][c], the best that can follow contract c with at most k more, is a maximum over d.
// Both forms round the same operations in the same order, so they give the same bits.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include <boost/align/align_up.hpp>
#include <boost/core/noinit_adaptor.hpp>

#include "contractlab/algorithms/oracle/estimator.hpp"
#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

struct OracleQuery {
  std::span<const Count> counts;
  std::span<const Count> arrivals;  // empty for best()
  std::span<const double> leader_weights;
  double tolerance = 0;  // real scores this close are tied
};

inline constexpr int kCacheLine = 64;  // bytes

// Below every score, with room to add one.
template <typename Score>
inline constexpr Score kNoPath = std::numeric_limits<Score>::lowest() / 2;

// Rows with two vectors of margin on either side, so that any vector that overlaps one can be read.
template <typename Score>
class PaddedRows {
 public:
  PaddedRows(std::size_t rows, std::size_t size, Score filling = 0)
      : step_(boost::alignment::align_up(size + 2 * kMostLanes, kMostLanes)),
        values_(rows * step_ + 2 * kMostLanes + kCacheLine / sizeof(Score), filling),
        first_(static_cast<Score*>(
            boost::alignment::align_up(values_.data() + 2 * kMostLanes, kCacheLine))) {}
  PaddedRows(const PaddedRows&) = delete;

  Score* row(std::size_t i = 0) { return first_ + i * step_; }

 private:
  std::size_t step_;
  std::vector<Score> values_;  // an aligned allocator would miss malloc's fast path
  Score* first_;
};

template <typename Score>
struct Workspace {
  struct Shifts {
    int end;
    int begin;
  };

  explicit Workspace(const Estimator& estimator)
      : size(estimator.size),
        stride((size + 2 * kMostLanes - 1) / kMostLanes * kMostLanes),
        tail_stride((stride / kScoresInLine | 1) * kScoresInLine),
        lowest_shift(estimator.lowest_shifts.back()),
        by_cell(6, size),
        onward(1, estimator.offers * stride, kNoPath<Score>),
        link_memory((estimator.offers > 1 ? stride * stride / 2 : 0) + kScoresInLine),
        links(static_cast<Score*>(boost::alignment::align_up(link_memory.data(), kCacheLine))) {
    std::ranges::transform(estimator.weights, weights,
                           [](double weight) { return static_cast<Score>(weight); });
    shifts.reserve(estimator.ends.size());
    for (std::size_t distance = 0; distance < estimator.ends.size(); ++distance) {
      shifts.push_back({estimator.ends[distance].shift, estimator.begins[distance].shift});
    }
  }

  void load(const OracleQuery& query) {
    const auto narrow = [](auto from, Score* to) {
      for (std::size_t i = 0; i < from.size(); ++i) to[i] = static_cast<Score>(from[i]);
    };
    narrow(query.counts, counts);
    narrow(query.arrivals, arrivals);
    narrow(query.leader_weights, leader);
  }

  Score* onward_row(int more) { return onward.row() + more * stride; }
  // tail(c, cell) in a best case is tail_row(cell - c)[c]. The skew puts the tails that a regular
  // estimator needs for one distance side by side.
  Score* tail_row(int shift) { return tails->row() + (shift - lowest_shift) * tail_stride; }
  void make_room_for_tails(int highest_shift) {
    const int rows = highest_shift - lowest_shift + 1;
    if (rows > tail_rows) tails.emplace(1, (tail_rows = rows) * tail_stride);
  }

  // The scalar form keeps the links by distance, and the vector form by block of lanes.
  int link_place(int c, int distance, int width) const {
    if (width == 0) return (distance - 1) * (2 * size - distance) / 2 + c;
    const int block = c / width;
    const int before = block * (size - 1) - width * block * (block - 1) / 2;
    return (before + distance - 1) * width + c % width;
  }
  Score link(int c, int distance) { return links[link_place(c, distance, lanes)]; }

  // Calls visit(next contract, link) until that returns false. Contract -1 stands for nothing.
  template <typename Visit>
  bool for_links_from(int c, Visit visit) {
    const Score* const table = c < 0 ? opening : links;
    int place = c < 0 ? 0 : link_place(c, 1, lanes);
    int step = c < 0 ? 1 : lanes;
    const int shrink = step == 0 ? 1 : 0;
    if (step == 0) step = size - 1;
    for (int next = c + 1, past = size; next < past; ++next, place += step, step -= shrink) {
      if (!visit(next, table[place])) return false;
    }
    return true;
  }

  static constexpr int kScoresInLine = kCacheLine / sizeof(Score);

  int size;
  int stride;
  int tail_stride;  // an odd number of cache lines, or a column would crowd into a few cache sets
  int lowest_shift;
  int lanes = 0;  // of the form that was last here; 0 is the scalar one
  PaddedRows<Score> by_cell;
  Score* const weights = by_cell.row(0);
  Score* const counts = by_cell.row(1);
  Score* const above = by_cell.row(2);
  Score* const arrivals = by_cell.row(3);
  Score* const leader = by_cell.row(4);
  Score* const opening = by_cell.row(5);  // the link from nothing to each contract
  PaddedRows<Score> onward;
  std::vector<Score, boost::noinit_adaptor<std::allocator<Score>>> link_memory;
  Score* const links;
  std::vector<Shifts> shifts;  // by distance, closer together than the estimator has them
  std::optional<PaddedRows<Score>> tails;
  int tail_rows = 0;
  // The vector form's tails of one block, by shift.
  std::optional<PaddedRows<Score>> block_tails;
  // The vector form's copy of the slivers, in the order in which it reads them.
  std::optional<PaddedRows<Score>> slivers;
  int sliver_lanes = 0;
};

// Retraces the first of the best bundles. `top(k)` is the best score with at most k + 1 contracts.
template <typename Score, typename Top>
[[gnu::always_inline]] inline void retrace(Workspace<Score>& work, int offers, Score tolerance,
                                           Top top, Bundle& answer) {
  Score needed = top(offers - 1) - tolerance;
  int more = offers - 1;
  while (more > 0 && top(more - 1) >= needed) --more;

  int c = 0;
  while (work.opening[c] + work.onward_row(more)[c] < needed) ++c;
  needed -= work.opening[c];
  answer.clear();
  answer.push_back(c + 1);
  for (; more > 0; --more) {
    needed = std::min(needed, work.onward_row(more)[c]);  // in case the subtraction rounded up
    if (work.onward_row(0)[c] >= needed) break;
    const Score* const onward = work.onward_row(more - 1);
    work.for_links_from(c, [&](int next, Score link) {
      if (link + onward[next] < needed) return true;
      needed -= link;
      c = next;
      return false;
    });
    answer.push_back(c + 1);
  }
}

// Calls Form<Score, kBestCase, kSliced, kRegular>{estimator, work}.solve(query, answer).
template <template <typename, bool, bool, bool> class Form, typename Score>
[[gnu::always_inline]] inline void solve_as(const Estimator& estimator, const OracleQuery& query,
                                            Workspace<Score>& work, Bundle& answer) {
  const auto with_flag = [](bool flag, auto next) {
    flag ? next(std::true_type()) : next(std::false_type());
  };
  with_flag(!query.arrivals.empty(), [&](auto best_case) {
    with_flag(estimator.sliced, [&](auto sliced) {
      with_flag(estimator.regular, [&](auto regular) {
        constexpr bool kSliced = decltype(sliced)::value && std::is_floating_point_v<Score>;
        Form<Score, decltype(best_case)::value, kSliced, decltype(regular)::value>{estimator, work}
            .solve(query, answer);
      });
    });
  });
}

void solve_scalar(const Estimator&, const OracleQuery&, Workspace<std::int64_t>&, Bundle& answer);
void solve_scalar(const Estimator&, const OracleQuery&, Workspace<double>&, Bundle& answer);
void solve_vector(const Estimator&, const OracleQuery&, Workspace<std::int32_t>&, Bundle& answer);
void solve_vector(const Estimator&, const OracleQuery&, Workspace<double>&, Bundle& answer);

}  // namespace contractlab::detail
