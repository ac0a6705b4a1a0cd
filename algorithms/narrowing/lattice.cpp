#include "contractlab/algorithms/narrowing/lattice.hpp"

#include <algorithm>
#include <cmath>

namespace contractlab::detail::narrowing {

Lattice Lattice::whole(int size, int positions) {
  Layer all(size);
  for (int i = 0; i < size; ++i) all[i] = {i + 1};
  return {size, std::vector<Layer>(positions, all)};
}

Lattice Lattice::halved() const {
  Lattice finer = {2 * size, std::vector<Layer>(layers.size())};
  for (std::size_t position = 0; position < layers.size(); ++position) {
    Layer& layer = finer.layers[position];
    for (const Point& point : layers[position]) {
      const int first = std::max(2 * point.index - 1, layer.empty() ? 1 : layer.back().index + 1);
      const int last = std::min(2 * point.index + 1, finer.size);
      for (int index = first; index <= last; ++index) layer.push_back({index});
    }
  }
  return finer;
}

void Lattice::thin_hubs(std::size_t links, std::span<const double> leader) {
  constexpr std::size_t kFewestHubs = 12;
  for (std::size_t position = 0; position < layers.size(); ++position) {
    Layer& layer = layers[position];
    const std::size_t hubs = std::max(kFewestHubs, links / layer.size());
    const std::size_t stride = (layer.size() + hubs - 1) / hubs;
    for (std::size_t i = 0; i < layer.size(); ++i) {
      const bool is_near_leader = std::abs(layer[i].index - leader[position] * size) < 1.5;
      layer[i].is_hub = i % stride == 0 || i + 1 == layer.size() || is_near_leader;
    }
  }
}

}  // namespace contractlab::detail::narrowing
