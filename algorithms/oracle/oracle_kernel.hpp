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
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include <boost/align/align_up.hpp>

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

// Below every score, with room to add one.
template <typename Score>
inline constexpr Score kNoPath = std::numeric_limits<Score>::lowest() / 2;

// A row with two vectors of margin on either side, so that any vector that overlaps it can be read.
template <typename Score>
class Padded {
 public:
  explicit Padded(std::size_t size, Score margin = 0)
      : values_(size + 4 * kMostLanes + kAlignment / sizeof(Score), margin),
        row_(static_cast<Score*>(
            boost::alignment::align_up(values_.data() + 2 * kMostLanes, kAlignment))) {}
  Padded(const Padded&) = delete;

  Score* data() { return row_; }
  Score& operator[](std::ptrdiff_t i) { return row_[i]; }

 private:
  // An aligned allocator would miss malloc's fast path, and a family makes rows for each instance.
  static constexpr std::size_t kAlignment = 64;

  std::vector<Score> values_;
  Score* row_;
};

template <typename Score>
struct Workspace {
  explicit Workspace(const Estimator& estimator)
      : size(estimator.size),
        stride((size + 2 * kMostLanes - 1) / kMostLanes * kMostLanes),
        weights(size),
        counts(size),
        above(size),
        arrivals(size),
        leader(size),
        opening(size),
        onward(estimator.offers * stride, kNoPath<Score>),
        links(estimator.offers > 1 ? stride * stride / 2 : 0) {
    std::ranges::transform(estimator.weights, weights.data(),
                           [](double weight) { return static_cast<Score>(weight); });
  }

  void load(const OracleQuery& query) {
    const auto narrow = [](auto from, Score* to) {
      for (std::size_t i = 0; i < from.size(); ++i) to[i] = static_cast<Score>(from[i]);
    };
    narrow(query.counts, counts.data());
    narrow(query.arrivals, arrivals.data());
    narrow(query.leader_weights, leader.data());
  }

  Score* onward_row(int more) { return onward.data() + more * stride; }
  // tail(c, cell) in a best case is tail_row(cell - c)[c]. The skew puts the tails that a regular
  // estimator needs for one distance side by side.
  Score* tail_row(int shift) { return tails->data() + (shift + size + kMostLanes) * stride; }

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
    const Score* const table = c < 0 ? opening.data() : links.data();
    int place = c < 0 ? 0 : link_place(c, 1, lanes);
    int step = c < 0 ? 1 : lanes;
    const int shrink = step == 0 ? 1 : 0;
    if (step == 0) step = size - 1;
    for (int next = c + 1, past = size; next < past; ++next, place += step, step -= shrink) {
      if (!visit(next, table[place])) return false;
    }
    return true;
  }

  int size;
  int stride;
  int lanes = 0;  // of the form that was last here; 0 is the scalar one
  Padded<Score> weights, counts, above, arrivals, leader;
  Padded<Score> opening;  // the link from nothing to each contract
  Padded<Score> onward;
  Padded<Score> links;
  std::optional<Padded<Score>> tails;
  // The vector form's copy of the slivers, in the order in which it reads them.
  std::optional<Padded<Score>> slivers;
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
  if (!query.arrivals.empty() && !work.tails) {
    work.tails.emplace((2 * (work.size + kMostLanes)) * work.stride);
  }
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
