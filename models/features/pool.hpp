#pragma once

// The features of a market's buyers. Each buyer is one row of a pool that is drawn or read once.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "contractlab/models/limits.hpp"
#include "contractlab/models/parameters.hpp"

namespace contractlab::detail {

inline constexpr Count kMostFeatures = 1000;
inline constexpr Count kMostPoolRows = 10'000'000;
inline constexpr Count kMostPoolNumbers = 20'000'000;

class Pool {
 public:
  // The values go row by row. Without weights, the rows are equally likely.
  Pool(std::size_t dimension, std::vector<double> values, std::vector<double> weights = {},
       bool is_in_order = false);

  std::size_t dimension() const { return dimension_; }
  std::size_t rows() const { return shares_.size(); }
  std::span<const double> values() const { return values_; }
  std::span<const double> row(std::size_t index) const {
    return values().subspan(index * dimension_, dimension_);
  }
  std::span<const double> shares() const { return shares_; }

  // Whether buyers cycle through the rows, and are not drawn from them.
  bool is_in_order() const { return is_in_order_; }

  // The row of a buyer, given a uniform draw.
  std::size_t row_at(double uniform) const {
    if (cumulative_.empty()) return static_cast<std::size_t>(uniform * static_cast<double>(rows()));
    return std::ranges::upper_bound(cumulative_, uniform) - cumulative_.begin();
  }

  // Calls visit(row, buyers) for the buyers after the first `before`, if they come in order.
  template <typename Visit>
  void visit_in_order(Count before, Count buyers, Visit visit) const {
    const auto cycle = static_cast<Count>(rows());
    for (Count i = 0; i < std::min(buyers, cycle); ++i) {
      visit(static_cast<std::size_t>((before + i) % cycle), (buyers - i - 1) / cycle + 1);
    }
  }

 private:
  std::size_t dimension_;
  std::vector<double> values_;
  std::vector<double> shares_;
  std::vector<double> cumulative_;  // none if the shares are equal
  bool is_in_order_;
};

// Refuses a pool of this size if it is past a limit.
void check_pool_size(const Parameters& features, Count rows, Count dimension);

// Draws the pool of a `features` table that names a law.
std::shared_ptr<const Pool> draw_pool(const Parameters& features);

// Gives a market's `features` a `seed`, if they name a law and have none.
void seed_pool(Setting& market, std::uint64_t seed, Count instance);

}  // namespace contractlab::detail
