// The oracle's vector kernel. oracle_kernel.hpp explains the terms.
//
// The lanes are consecutive contracts, each paired with the one a fixed distance above it. For a
// regular estimator their cells are then consecutive too, so the inner loops need no gathers.

#include <utility>

#include "contractlab/algorithms/oracle/oracle_kernel.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "contractlab/algorithms/oracle/oracle_vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "contractlab/algorithms/oracle/cumulate-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace contractlab::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <typename Score, bool kBestCase, bool kSliced, bool kRegular>
struct VectorForm {
  using D = hn::CappedTag<Score, kMostLanes>;
  using V = hn::Vec<D>;
  using Index = hn::Rebind<std::int32_t, D>;

  const Estimator& estimator;
  Workspace<Score>& work;
  // Copies, because the compiler must assume that a vector store changes anything in memory.
  const int size = work.size;
  const int stride = work.stride;
  const int tail_stride = work.tail_stride;
  const int lowest_shift = work.lowest_shift;
  const int highest_shift = estimator.highest_shift;
  const Score* const weights = work.weights;
  const Score* const counts = work.counts;
  const Score* const arrivals = work.arrivals;
  const Score* const leader = work.leader;
  Score* const above = work.above;
  const Estimator::Borders* const ends = estimator.ends.data();
  const Estimator::Borders* const begins = estimator.begins.data();
  const typename Workspace<Score>::Shifts* const shifts = work.shifts.data();
  // A best case keeps only the tails where regions begin. Those where they end are wanted only
  // while their own block is at hand. Both are at shift 0 here.
  Score* tails = nullptr;
  Score* block_tails = nullptr;

  // On SVE only the processor knows, and MaxLanes is merely a bound.
  static HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(D())); }
  static HWY_INLINE V load(const Score* from) { return hn::LoadU(D(), from); }
  static HWY_INLINE void store(V values, Score* to) { hn::StoreU(values, D(), to); }

  // The cells of the lanes, where they follow one another.
  struct Run {
    int first;

    HWY_INLINE V read(const Score* row) const { return load(row + first); }
    HWY_INLINE V read_skewed(const Score* table, int row_size, int c, int /*lowest*/) const {
      return load(table + (first - c) * row_size);
    }
  };

  // The cells of the lanes, wherever they are.
  struct Scatter {
    const std::int32_t* cells;

    static HWY_INLINE V gather(const Score* base, hn::Vec<Index> offsets) {
      if constexpr (sizeof(Score) == sizeof(std::int32_t)) {
        return hn::GatherIndex(D(), base, offsets);
      } else {
        return hn::GatherIndex(D(), base, hn::PromoteTo(hn::RebindToSigned<D>(), offsets));
      }
    }
    HWY_INLINE V read(const Score* row) const { return gather(row, hn::LoadU(Index(), cells)); }
    // Lanes past the grid have the cell 0, whose shift may be below the lowest.
    HWY_INLINE V read_skewed(const Score* table, int row_size, int c, int lowest) const {
      const auto rows = hn::Max(hn::Sub(hn::LoadU(Index(), cells), hn::Iota(Index(), c)),
                                hn::Set(Index(), lowest));
      return gather(table,
                    hn::Add(hn::Mul(rows, hn::Set(Index(), row_size)), hn::Iota(Index(), 0)));
    }
  };

  template <bool kShifted>
  static HWY_INLINE auto cells_of(const Estimator::Borders& borders, int shift, int c) {
    if constexpr (kShifted) {
      return Run{c + shift};
    } else {
      return Scatter{borders.cells.data() + c};
    }
  }

  // Of the cells that lie `step` past the given ones.
  template <typename Cells>
  HWY_INLINE V worth(Cells cells, int step, V weight) const {
    const V seen = hn::Mul(weight, cells.read(counts + step));
    if constexpr (!kBestCase) return seen;
    const V lead = cells.read(leader + step);
    const V edge = hn::Sub(hn::Max(weight, lead), hn::Max(hn::Zero(D()), lead));
    return hn::Add(seen, hn::Mul(cells.read(arrivals + step), edge));
  }

  template <typename Cells>
  HWY_INLINE V tail(int c, Cells cells, const Score* table, int row_size) const {
    if constexpr (kBestCase) return cells.read_skewed(table, row_size, c, lowest_shift);
    return hn::Mul(load(weights + c), cells.read(above));
  }

  template <bool kShifted>
  HWY_INLINE V ending(int c, int distance, const double* slivers) const {
    const auto cells = cells_of<kShifted>(ends[distance], shifts[distance].end, c);
    const V whole = tail(c, cells, block_tails, lanes());
    if constexpr (kSliced) return hn::Sub(whole, worth(cells, 0, load(slivers)));
    return whole;
  }

  template <bool kShifted, bool kCut>
  HWY_INLINE V beginning(int c, int distance, const double* slivers) const {
    const auto cells = cells_of<kShifted>(begins[distance], shifts[distance].begin, c);
    const V whole =
        tail(c + distance, cells, kBestCase ? tails + c + distance : nullptr, tail_stride);
    if constexpr (kCut) return hn::Add(whole, worth(cells, -1, load(slivers)));
    return whole;
  }

  HWY_INLINE void make_room_for_tails() {
    work.make_room_for_tails(highest_shift);
    if (!work.block_tails) work.block_tails.emplace(1, (size - lowest_shift + 1) * kMostLanes);
    tails = work.tail_row(0);
    block_tails = work.block_tails->row() - lowest_shift * lanes();
  }

  // Of the block of contracts from c.
  HWY_INLINE void sum_tails(int c) const {
    const V weight = load(weights + c);
    V sum = hn::Zero(D());
    store(sum, block_tails + (size - c) * lanes());
    const auto add_cell = [&](int shift) HWY_ATTR {
      sum = hn::Add(sum, worth(Run{c + shift}, 0, weight));
      store(sum, block_tails + shift * lanes());
    };
    int shift = size - 1 - c;
    for (; shift > highest_shift; --shift) add_cell(shift);
    const int lowest = estimator.lowest_shifts[std::min(c + lanes(), size) - 1];
    for (; shift >= lowest; --shift) {
      add_cell(shift);
      store(sum, tails + shift * tail_stride + c);
    }
  }

  // The estimator keeps them by distance, and reading across that would miss the cache each time.
  HWY_INLINE void pack_slivers() const {
    if (std::exchange(work.sliver_lanes, lanes()) == lanes()) return;
    const int sides = estimator.gapless ? 1 : 2;
    Score* const packed = work.slivers.emplace(1, sides * stride * stride / 2).row();
    for (int distance = 1; distance < size; ++distance) {
      for (int c = 0; c + distance < size; c += lanes()) {
        Score* const to = packed + sides * work.link_place(c, distance, lanes());
        store(load(&estimator.ends[distance].slivers[c]), to);
        if (sides == 2) store(load(&estimator.begins[distance].slivers[c]), to + lanes());
      }
    }
  }

  // Lanes past the grid stay at kNoPath, so whatever is linked to them loses.
  HWY_INLINE void open_and_close(int c) const {
    const auto on_grid = hn::FirstN(D(), std::min(size - c, lanes()));
    const V opening = beginning<false, kSliced>(c, 0, kSliced ? &begins[0].slivers[c] : nullptr);
    const V closing =
        hn::Sub(hn::Zero(D()), ending<false>(c, 0, kSliced ? &ends[0].slivers[c] : nullptr));
    store(hn::IfThenElseZero(on_grid, opening), work.opening + c);
    store(hn::IfThenElse(on_grid, closing, hn::Set(D(), kNoPath<Score>)), work.onward_row(0) + c);
  }

  // Allows the block of contracts from c one more. The first layer works the links out.
  template <bool kFirst, bool kGaps>
  HWY_INLINE void extend(int c, int place, const Score* shorter, Score* longer) const {
    constexpr int kSides = kGaps ? 2 : 1;
    Score* link = work.links + place;
    const double* slivers = nullptr;
    if constexpr (kSliced) slivers = work.slivers->row() + kSides * place;
    V best = load(shorter + c);
    V other = best;  // two chains of maxima hide each other's latency
#pragma GCC unroll 2
    for (int distance = 1; c + distance < size; ++distance, link += lanes()) {
      V gain;
      if constexpr (kFirst) {
        gain = hn::Sub(beginning<kRegular, kGaps>(c, distance, kGaps ? slivers + lanes() : nullptr),
                       ending<kRegular>(c, distance, slivers));
        store(gain, link);
        if constexpr (kSliced) slivers += kSides * lanes();
      } else {
        gain = load(link);
      }
      const V raised = hn::Max(other, hn::Add(gain, load(shorter + c + distance)));
      other = best;
      best = raised;
    }
    store(hn::Max(best, other), longer + c);
  }

  // A block needs only itself and those above it, so it takes every layer while its links are in
  // the nearest cache.
  HWY_INLINE void extend_all() const {
    const int offers = estimator.offers;
    const bool gaps = kSliced && !estimator.gapless;
    Score* const onward = work.onward_row(0);
    if constexpr (kSliced) {
      if (offers > 1) pack_slivers();
    }
    for (int c = (size - 1) / lanes() * lanes(); c >= 0; c -= lanes()) {
      if constexpr (kBestCase) {
        sum_tails(c);
        open_and_close(c);
      }
      if (offers == 1) continue;
      const int place = work.link_place(c, 1, lanes());
      if (gaps) {  // NOLINT(bugprone-branch-clone): they differ where kSliced
        extend<true, kSliced>(c, place, onward, onward + stride);
      } else {
        extend<true, false>(c, place, onward, onward + stride);
      }
      for (int more = 2; more < offers; ++more) {
        extend<false, false>(c, place, onward + (more - 1) * stride, onward + more * stride);
      }
    }
  }

  HWY_INLINE Score top(int more) const {
    V best = hn::Set(D(), kNoPath<Score>);
    for (int c = 0; c < size; c += lanes()) {
      best = hn::Max(best, hn::Add(load(work.opening + c), load(work.onward_row(more) + c)));
    }
    return hn::GetLane(hn::MaxOfLanes(D(), best));
  }

  HWY_NOINLINE HWY_FLATTEN void solve(const OracleQuery& query, Bundle& answer) const {
    VectorForm form = *this;
    work.lanes = lanes();
    work.load(query);
    if constexpr (kBestCase) {
      form.make_room_for_tails();
    } else {
      cumulate(D(), counts, size, above);
      for (int c = 0; c < size; c += lanes()) form.open_and_close(c);
    }
    form.extend_all();
    if constexpr (kBestCase) return;
    retrace(
        work, estimator.offers, static_cast<Score>(query.tolerance),
        [&](int more) HWY_ATTR { return form.top(more); }, answer);
  }
};

void solve_narrow(const Estimator& estimator, const OracleQuery& query,
                  Workspace<std::int32_t>& work, Bundle& answer) {
  solve_as<VectorForm>(estimator, query, work, answer);
}

void solve_real(const Estimator& estimator, const OracleQuery& query, Workspace<double>& work,
                Bundle& answer) {
  solve_as<VectorForm>(estimator, query, work, answer);
}

}  // namespace contractlab::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace contractlab::detail {

HWY_EXPORT(solve_narrow);  // NOLINT(modernize-avoid-c-arrays)
HWY_EXPORT(solve_real);    // NOLINT(modernize-avoid-c-arrays)

void solve_vector(const Estimator& estimator, const OracleQuery& query,
                  Workspace<std::int32_t>& work, Bundle& answer) {
  HWY_DYNAMIC_DISPATCH(solve_narrow)(estimator, query, work, answer);
}

void solve_vector(const Estimator& estimator, const OracleQuery& query, Workspace<double>& work,
                  Bundle& answer) {
  HWY_DYNAMIC_DISPATCH(solve_real)(estimator, query, work, answer);
}

}  // namespace contractlab::detail
#endif
