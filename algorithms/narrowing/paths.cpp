#include "contractlab/algorithms/narrowing/paths.hpp"

#include <algorithm>

#include "contractlab/algorithms/narrowing/readings.hpp"

namespace contractlab::detail::narrowing {

Paths::Paths(const MenuSpace& space, const Lattice& lattice, const Band& band)
    : size_(lattice.size), crossings_(size_ + 1) {
  layers_.push_back({{{.point = {0}, .contract = {}, .before = {0}}}, {0}});
  for (int position = 0; position < space.positions(); ++position) {
    Layer& layer = layers_.emplace_back();
    layer.nodes.reserve(lattice.layers[position].size());
    for (const Lattice::Point& point : lattice.layers[position]) {
      if (point.is_hub) layer.hubs.push_back(static_cast<int>(layer.nodes.size()));
      const double coordinate = static_cast<double>(point.index) / size_;
      layer.nodes.push_back({point, space.contract_at(position, coordinate)});
    }
  }
  for (Node& node : layers_.back().nodes) node.after.value = 0;
  walk_forward(space, band);
  walk_backward(space, band);
  best_ = *std::ranges::max_element(crossings_, {}, &Crossing::value);
}

// Calls visit(from, to) with the nodes' numbers in their layers.
template <typename Visit>
void Paths::for_each_link_into(int layer, Visit visit) const {
  const Layer& sources = layers_[layer - 1];
  const std::vector<Node>& targets = layers_[layer].nodes;
  const auto count = static_cast<int>(sources.nodes.size());
  int smaller = 0;  // how many sources lie below the target
  for (int to = 0; to < std::ssize(targets); ++to) {
    const Lattice::Point target = targets[to].point;
    while (smaller < count && sources.nodes[smaller].point.index < target.index) ++smaller;
    if (smaller < count && sources.nodes[smaller].point.index == target.index) visit(smaller, to);
    if (target.is_hub) {
      for (int from = 0; from < smaller; ++from) visit(from, to);
      continue;
    }
    for (const int from : sources.hubs) {
      if (from >= smaller) break;
      visit(from, to);
    }
  }
}

void Paths::walk_forward(const MenuSpace& space, const Band& band) {
  for (int layer = 1; layer < std::ssize(layers_); ++layer) {
    const std::vector<Node>& sources = layers_[layer - 1].nodes;
    std::vector<Node>& targets = layers_[layer].nodes;
    for_each_link_into(layer, [&](int from, int to) {
      const Node& source = sources[from];
      Node& target = targets[to];
      double value = source.before.value;
      if (source.contract.x != target.contract.x) {
        value += band.value(space.link(source.contract, target.contract));
      }
      if (value > target.before.value) target.before = {value, from};
    });
  }
}

void Paths::walk_backward(const MenuSpace& space, const Band& band) {
  for (int layer = static_cast<int>(layers_.size()) - 1; layer > 0; --layer) {
    std::vector<Node>& sources = layers_[layer - 1].nodes;
    const std::vector<Node>& targets = layers_[layer].nodes;
    for_each_link_into(layer, [&](int from, int to) {
      Node& source = sources[from];
      const Node& target = targets[to];
      double rest = target.after.value;
      if (source.contract.x != target.contract.x) {
        const Link link = space.link(source.contract, target.contract);
        rest += band.value(link);
        Crossing& crossing = crossings_[cell_at(link.place, size_)];
        const double value = source.before.value + rest;
        if (value > crossing.value) crossing = {value, layer, from, to};
      }
      if (rest > source.after.value) source.after = {rest, to};
    });
  }
}

std::vector<const Paths::Node*> Paths::path_of(const Crossing& crossing) const {
  std::vector<const Node*> path(layers_.size() - 1);
  for (int layer = crossing.layer - 1, node = crossing.from; layer > 0; --layer) {
    path[layer - 1] = &layers_[layer].nodes[node];
    node = path[layer - 1]->before.neighbour;
  }
  for (int layer = crossing.layer, node = crossing.to; layer < std::ssize(layers_); ++layer) {
    path[layer - 1] = &layers_[layer].nodes[node];
    node = path[layer - 1]->after.neighbour;
  }
  return path;
}

Contracts Paths::contracts_of(const std::vector<const Node*>& path) {
  Contracts contracts(path.size());
  std::ranges::transform(path, contracts.begin(),
                         [](const Node* node) { return node->contract.x; });
  contracts.erase(std::unique(contracts.begin(), contracts.end()), contracts.end());
  return contracts;
}

double Paths::best_value() const { return best_.value; }

std::vector<double> Paths::best_coordinates() const {
  std::vector<double> coordinates;
  for (const Node* node : path_of(best_)) {
    coordinates.push_back(static_cast<double>(node->point.index) / size_);
  }
  return coordinates;
}

Contracts Paths::best_menu() const { return contracts_of(path_of(best_)); }

Contracts Paths::menu_through(std::size_t cell) const {
  return contracts_of(path_of(crossings_[cell]));
}

Lattice Paths::points_reaching(double floor) const {
  Lattice kept = {size_, std::vector<Lattice::Layer>(layers_.size() - 1)};
  for (std::size_t position = 0; position < kept.layers.size(); ++position) {
    for (const Node& node : layers_[position + 1].nodes) {
      if (node.before.value + node.after.value >= floor) {
        kept.layers[position].push_back({node.point.index});
      }
    }
  }
  return kept;
}

}  // namespace contractlab::detail::narrowing
