#include "contractlab/engine/leap/contender_table.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "contractlab/engine/draws/burst.hpp"
#include "contractlab/models/pair.hpp"

namespace contractlab::detail {
namespace {

constexpr double kPadding = -1e300;  // the score of no bundle

template <typename Value>
void make_room(std::vector<Value>& values, std::size_t size) {
  if (values.size() < size) values.resize(size);
}

}  // namespace

void ContenderTable::resize(std::size_t bundles) {
  stride_ = (bundles + kChunk - 1) / kChunk * kChunk;
  losses_.resize(bundles);
  scores_.resize(stride_);
  std::fill_n(scores_.end() - kChunk, kChunk, kPadding);
  make_room(bundles_, bundles);
  make_room(gained_, stride_);
  make_room(most_gained_, stride_);
}

void ContenderTable::enter(const Estimator& estimator, const PeriodTables& tables,
                           std::span<const Bundle> bundles, std::size_t leader,
                           std::span<const Count> counts, double tolerance) {
  resize(bundles.size());
  leader_ = leader;
  tolerance_ = tolerance;
  window_ends_.assign(tables.sampler.window_ends().begin(), tables.sampler.window_ends().end());
  survivors_.resize(size());
  std::iota(survivors_.begin(), survivors_.end(), 0);

  // A column begins wherever some bundle's weight changes.
  columns_.assign(counts.size() + 1, 0);
  for (const Bundle& bundle : bundles) {
    estimator.for_runs(bundle, [&](int first, int past, double /*weight*/) {
      columns_[first] = columns_[past] = 1;
    });
  }
  columns_.front() = 0;
  columns_.back() = 1;
  std::partial_sum(columns_.begin(), columns_.end(), columns_.begin());

  weights_.assign(columns_.back() * stride_, 0);
  for (std::size_t i = 0; i < size(); ++i) {
    bundles_[i] = &bundles[i];
    losses_[i] = tables.loss_of(bundles[i]);
    estimator.for_runs(bundles[i], [&](int first, int past, double weight) {
      for (std::size_t column = columns_[first]; column < columns_[past]; ++column) {
        weights_[column * stride_ + i] += weight;
      }
    });
  }
  columns_.pop_back();
  weigh(counts);
  std::copy_n(gained_.begin(), size(), scores_.begin());
}

void ContenderTable::narrow(const ContenderTable& wider, const Phases& stretch, Phases& merged) {
  const std::span<const std::size_t> kept = wider.survivors_;
  resize(kept.size());
  tolerance_ = wider.tolerance_;
  for (std::size_t i = 0; i < kept.size(); ++i) {
    bundles_[i] = wider.bundles_[kept[i]];
    losses_[i] = wider.losses_[kept[i]];
    scores_[i] = wider.scores_[kept[i]] - wider.scores_[wider.leader_];
    if (kept[i] == wider.leader_) leader_ = i;
  }

  make_room(weights_, wider.column_count() * stride_);
  std::size_t columns = 0;
  // Adds a column unless it is like the last, and returns whether it favours any bundle.
  const auto take_column = [&](const double* from) {
    double* const to = &weights_[columns * stride_];
    const double* const last = columns > 0 ? to - stride_ : to;
    const double lead = from[wider.leader_];
    std::fill_n(to + stride_ - kChunk, kChunk, 0);
    double favour = 0;
    double novelty = 0;
    for (std::size_t i = 0; i < kept.size(); ++i) {
      to[i] = from[kept[i]] - lead;
      favour += std::abs(to[i]);
      novelty += std::abs(to[i] - last[i]);
    }
    if (favour == 0) return false;
    if (columns == 0 || novelty > 0) ++columns;
    return true;
  };

  merged.phases = stretch.phases;
  merged.arrivals.clear();
  columns_.clear();
  window_ends_.clear();
  const double* last_taken = nullptr;
  bool matters = false;
  std::size_t group = 0;
  for (const std::size_t end : wider.window_ends_) {
    const std::size_t first = merged.arrivals.size();
    for (; group < end; ++group) {
      if (stretch.arrivals[group] == 0) continue;
      if (wider.gains(group) != last_taken) matters = take_column(last_taken = wider.gains(group));
      if (!matters) continue;
      if (merged.arrivals.size() > first && columns_.back() == columns - 1) {
        merged.arrivals.back() += stretch.arrivals[group];
      } else {
        merged.arrivals.push_back(stretch.arrivals[group]);
        columns_.push_back(columns - 1);
      }
    }
    if (merged.arrivals.size() > first) window_ends_.push_back(merged.arrivals.size());
  }
}

void ContenderTable::weigh(std::span<const Count> by_group) {
  const std::size_t columns = column_count();
  make_room(buyers_before_, columns + 1);
  Count sum = 0;
  for (std::size_t group = 0; group < by_group.size(); ++group) {
    buyers_before_[columns_[group] + 1] = sum += by_group[group];
  }
  make_room(buyers_, columns);
  for (std::size_t column = 0; column < columns; ++column) {
    buyers_[column] = static_cast<double>(buyers_before_[column + 1] - buyers_before_[column]);
  }
  sum_gains({weights_.data(), stride_, leader_}, {buyers_.data(), columns}, gained_.data(),
            most_gained_.data());
}

std::span<const std::size_t> ContenderTable::find_survivors(const Phases& stretch) {
  weigh(stretch.arrivals);
  survivors_.resize(size());
  const std::size_t leader = leader_;  // or each store below would have it read again
  const double lead = scores_[leader];
  std::size_t found = 0;
  const auto keep_if = [&](std::size_t i, bool survives) {
    survivors_[found] = i;
    found += static_cast<std::size_t>(survives);
  };
  const auto edge = [&](std::size_t i) { return scores_[i] - lead + most_gained_[i]; };
  for (std::size_t i = 0; i <= leader; ++i) keep_if(i, edge(i) >= -tolerance_);
  for (std::size_t i = leader + 1; i < size(); ++i) keep_if(i, edge(i) > tolerance_);
  survivors_.resize(found);
  return survivors_;
}

void ContenderTable::absorb() {
  for (std::size_t i = 0; i < stride_; ++i) scores_[i] += gained_[i];
  find_leader();
}

void ContenderTable::play_in_turn(const Phases& stretch, RandomStream& random, Standing& standing) {
  const auto phases = static_cast<std::size_t>(stretch.phases);
  const std::size_t stride = stride_;
  const auto add = [stride](const double* from, double* to) {
    std::size_t i = 0;
    do {
      store_pair(load_pair(to + i) + load_pair(from + i), to + i);
      store_pair(load_pair(to + i + 2) + load_pair(from + i + 2), to + i + 2);
    } while ((i += kChunk) < stride);
  };

  // Each window's buyers take different phases, by a shuffle that stops when all have one.
  make_room(places_, phases);
  std::iota(places_.begin(), places_.begin() + stretch.phases, 0);
  Burst picks(random());
  gained_by_phase_.assign(phases * stride, 0);
  std::size_t group = 0;
  for (const std::size_t end : window_ends_) {
    for (auto free = static_cast<std::uint32_t>(phases); group < end; ++group) {
      const double* const weights = gains(group);
      for (Count buyers = stretch.arrivals[group]; buyers > 0; --buyers) {
        const std::uint32_t pick = picks.below(free);
        const std::size_t phase = places_[pick];
        std::swap(places_[pick], places_[--free]);
        add(weights, &gained_by_phase_[phase * stride]);
      }
    }
  }

  double* const scores = scores_.data();
  const Count before = standing.phases;
  for (std::size_t phase = 0; phase < phases; ++phase) {
    const double* const gained = &gained_by_phase_[phase * stride];
    const double near = scores[leader_] + gained[leader_] - tolerance_;
    decltype(Pair{} >= near) in_the_lead = {};  // a true lane is -1
    for (std::size_t i = 0; i < stride; i += kChunk) {
      const Pair low = load_pair(scores + i) + load_pair(gained + i);
      const Pair high = load_pair(scores + i + 2) + load_pair(gained + i + 2);
      store_pair(low, scores + i);
      store_pair(high, scores + i + 2);
      in_the_lead -= (low >= near) + (high >= near);
    }
    if (in_the_lead[0] + in_the_lead[1] == 1) continue;
    find_leader();
    standing.reach(before + static_cast<Count>(phase) + 1, losses_[leader_], *bundles_[leader_]);
  }
  standing.phases = before + stretch.phases;
}

void ContenderTable::find_leader() {
  const double needed = std::ranges::max(scores_) - tolerance_;
  for (leader_ = 0; scores_[leader_] < needed;) ++leader_;
}

}  // namespace contractlab::detail
