#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace contractlab::detail::narrowing {

// The coordinates that are still in play at each position of a menu. Point i stands for i / size.
struct Lattice {
  struct Point {
    int index;
    // Of two different points that follow each other in a menu, one must be a hub.
    bool is_hub = true;
  };
  using Layer = std::vector<Point>;  // increasing

  static Lattice whole(int size, int positions);

  // The lattice of twice the size, with these points and their neighbours.
  Lattice halved() const;
  // Leaves a long layer only so many hubs that it has about `links` links. They are spread evenly,
  // but for the ends and the points around the leader's.
  void thin_hubs(std::size_t links, std::span<const double> leader);

  int size = 0;
  std::vector<Layer> layers;
};

}  // namespace contractlab::detail::narrowing
