#pragma once

// Walks over the tables that a best case has left in a workspace. They know the best way to finish
// any bundle, so a walk enters no branch that holds no contender.

#include <array>
#include <cmath>
#include <compare>

#include "contractlab/algorithms/oracle/bundle_list.hpp"
#include "contractlab/algorithms/oracle/oracle_kernel.hpp"

namespace contractlab::detail {

template <typename Score>
class ContenderSearch {
 public:
  ContenderSearch(Workspace<Score>& work, int offers, const Bundle& leader, double tolerance)
      : work_(work), offers_(offers), leader_(leader) {
    Score score = work.opening[leader.front() - 1];
    for (std::size_t i = 1; i < leader.size(); ++i) {
      score += work.link(leader[i - 1] - 1, leader[i] - leader[i - 1]);
    }
    score += work.onward_row(0)[leader.back() - 1];
    to_tie_ = score - static_cast<Score>(tolerance);
    to_beat_ = score + static_cast<Score>(tolerance);
  }

  bool list(std::size_t most, BundleList& found) {
    most_ = most;
    found_ = &found;
    found.clear();
    if (!list_from(0, 0, std::strong_ordering::equal)) return false;
    found.sort_by_size();
    return true;
  }

  // Keeps the best score and the one value with which contenders reach each contract, a layer for
  // each place in the bundle. Splicing two contenders may make a false one, which errs safely.
  bool earn_alike(const BundleValues& values, double tolerance) {
    struct Reached {
      Score score = kNoPath<Score>;
      double value = 0;
    };
    const double wanted = values.value(leader_);
    std::vector<Reached> layer(work_.size + 1);  // by grid index
    layer[0].score = 0;
    std::vector<Reached> next;
    const Score* const closing = work_.onward_row(0);
    for (int more = offers_ - 1; more >= 0; --more) {
      next.assign(layer.size(), {});
      const Score* const onward = work_.onward_row(more);
      for (int from = 0; from < work_.size; ++from) {
        const Reached start = layer[from];
        if (start.score == kNoPath<Score>) continue;
        const auto keeps_value = [&](int c, Score score) {
          const double value = start.value + values.link(from, c + 1);
          Reached& reached = next[c + 1];
          if (reached.score == kNoPath<Score>) reached.value = value;
          reached.score = std::max(reached.score, score);
          const bool may_end = score + closing[c] >= to_tie_;
          return std::abs(value - reached.value) <= tolerance &&
                 (!may_end || std::abs(value + values.close(c + 1) - wanted) <= tolerance);
        };
        const auto passes = [=, to_tie = to_tie_](int c, Score link) {
          const Score score = start.score + link;
          return score + onward[c] < to_tie || keeps_value(c, score);
        };
        if (!work_.for_links_from(from - 1, passes)) return false;
      }
      layer.swap(next);
    }
    return true;
  }

 private:
  // NOLINTBEGIN(misc-no-recursion)
  // `order` compares the `size` contracts so far with the leader's first ones.
  bool list_from(int size, Score so_far, std::strong_ordering order) {
    const Score* const onward = work_.onward_row(offers_ - size - 1);
    const Score needed = to_tie_ - so_far;
    return work_.for_links_from(size == 0 ? -1 : path_[size - 1] - 1, [=, this](int c, Score link) {
      return link + onward[c] < needed || list_through(c, size, so_far + link, order);
    });
  }

  // Out of line, which keeps the scan above tight.
  [[gnu::noinline]] bool list_through(int c, int size, Score score, std::strong_ordering order) {
    path_[size] = c + 1;
    const int leader_size = static_cast<int>(leader_.size());
    if (std::is_eq(order) && size < leader_size) order = c + 1 <=> leader_[size];
    // A tie is enough for a bundle that the oracle would prefer to the leader.
    const int more_for_tie = leader_size - size - (std::is_gt(order) ? 2 : 1);
    const auto can_win = [&](int added) {
      return score + work_.onward_row(added)[c] > to_beat_ ||
             (more_for_tie >= 0 &&
              score + work_.onward_row(std::min(added, more_for_tie))[c] >= to_tie_);
    };
    if (can_win(0)) {
      if (found_->size() == most_) return false;
      found_->add(std::span(path_).first(size + 1));
    }
    const int more = offers_ - size - 1;
    return more == 0 || !can_win(more) || list_from(size + 1, score, order);
  }
  // NOLINTEND(misc-no-recursion)

  Workspace<Score>& work_;
  int offers_;
  const Bundle& leader_;
  Score to_tie_;
  Score to_beat_;
  std::array<int, kMostOffers> path_ = {};
  std::size_t most_ = 0;
  BundleList* found_ = nullptr;
};

}  // namespace contractlab::detail
