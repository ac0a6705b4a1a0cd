#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "contractlab/algorithms/narrowing/band.hpp"
#include "contractlab/algorithms/narrowing/lattice.hpp"

namespace contractlab::detail::narrowing {

// The best menu of a lattice through each of its points, and with a link in each of its cells, by a
// forward and a backward longest path.
class Paths {
 public:
  static constexpr double kNoPath = -std::numeric_limits<double>::infinity();

  Paths(const MenuSpace& space, const Lattice& lattice, const Band& band);

  double best_value() const;
  std::vector<double> best_coordinates() const;
  Contracts best_menu() const;

  double value_through(std::size_t cell) const { return crossings_[cell].value; }
  // Some menu must pass through the cell.
  Contracts menu_through(std::size_t cell) const;

  // The points through which some menu is worth at least this.
  Lattice points_reaching(double floor) const;

 private:
  struct Step {
    double value = kNoPath;
    int neighbour = 0;
  };
  struct Node {
    Lattice::Point point;
    MenuSpace::Contract contract;
    Step before = {};  // the best start of a menu up to here, with this node's link
    Step after = {};   // the best rest of one
  };
  struct Layer {
    std::vector<Node> nodes;
    std::vector<int> hubs;
  };
  // A link into a layer, and the value of the best menu that has it.
  struct Crossing {
    double value = kNoPath;
    int layer = 0;
    int from = 0;
    int to = 0;
  };

  template <typename Visit>
  void for_each_link_into(int layer, Visit visit) const;
  void walk_forward(const MenuSpace& space, const Band& band);
  void walk_backward(const MenuSpace& space, const Band& band);
  std::vector<const Node*> path_of(const Crossing& crossing) const;
  static Contracts contracts_of(const std::vector<const Node*>& path);

  int size_;
  std::vector<Layer> layers_;        // the first holds only "nothing", with which every menu starts
  std::vector<Crossing> crossings_;  // the best in each cell
  Crossing best_;
};

}  // namespace contractlab::detail::narrowing
