#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/algorithms/narrowing/menu_space.hpp"

namespace contractlab::detail::narrowing {

// What some buyers showed of the curve at places that lie close together.
struct Reading {
  Count buyers = 0;
  Count hits = 0;    // those above the boundary, or within the window
  double place = 0;  // the mean over the buyers

  double share() const { return static_cast<double>(hits) / static_cast<double>(buyers); }
  // The standard error of the share. It is above 0 even where all buyers did the same.
  double noise() const {
    const auto size = static_cast<double>(buyers);
    const double shrunk = (static_cast<double>(hits) + 2) / (size + 4);
    return std::sqrt(shrunk * (1 - shrunk) / size);
  }
  void pool(const Reading& other) {
    buyers += other.buyers;
    hits += other.hits;
    place +=
        (other.place - place) * (static_cast<double>(other.buyers) / static_cast<double>(buyers));
  }
};

// Of a lattice with `size` steps, cell i holds the places that are nearest to i / size.
inline std::size_t cell_at(double place, int size) {
  return static_cast<std::size_t>(static_cast<int>(2 * place * size) + 1) / 2;
}

// One reading for each cell of a lattice.
class Readings {
 public:
  // The mean of readings on the two sides of a crowd would be far off the curve. So two that show a
  // slope above `steepest_pooling` are not pooled, and the cell keeps the one with more buyers.
  Readings(int size, double steepest_pooling)
      : size_(size), steepest_pooling_(steepest_pooling), cells_(size + 1) {}

  int size() const { return size_; }
  const Reading& operator[](std::size_t cell) const { return cells_[cell]; }
  // Those that have buyers, by place.
  std::vector<Reading> taken() const;

  void add(const Reading& reading);
  // A buyer counts once in a cell, even if it holds two boundaries, so its buyers are independent.
  void add(const MenuSpace& space, std::span<const double> contracts, const Sales& sales);

 private:
  int size_;
  double steepest_pooling_;
  std::vector<Reading> cells_;
};

}  // namespace contractlab::detail::narrowing
