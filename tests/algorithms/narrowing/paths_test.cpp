#include "contractlab/algorithms/narrowing/paths.hpp"

#include <algorithm>
#include <map>

#include <gtest/gtest.h>

#include "contractlab/algorithms/narrowing/readings.hpp"
#include "support/studies.hpp"

namespace contractlab::detail::narrowing {
namespace {

constexpr int kSteps = 12;

std::vector<double> any_curve(RandomStream& random) {
  std::vector<double> curve(kSteps + 1);
  for (double& share : curve) share = random.uniform();
  return curve;
}

Lattice any_lattice(RandomStream& random) {
  Lattice lattice = Lattice::whole(kSteps, 3);
  for (Lattice::Layer& layer : lattice.layers) {
    std::erase_if(layer, [&](Lattice::Point point) {
      return point.index < kSteps && random.uniform() < 0.3;
    });
    for (Lattice::Point& point : layer) point.is_hub = random.uniform() < 0.5;
  }
  return lattice;
}

bool may_follow(Lattice::Point from, Lattice::Point to) {
  return from.index == to.index || (from.index < to.index && (from.is_hub || to.is_hub));
}

// The best value through each cell, and through each point at each position, by listing all menus.
struct Listed {
  Listed(const MenuSpace& space, const Lattice& lattice, const Band& band) {
    for (const Lattice::Point first : lattice.layers[0]) {
      for (const Lattice::Point second : lattice.layers[1]) {
        for (const Lattice::Point third : lattice.layers[2]) {
          if (!may_follow(first, second) || !may_follow(second, third)) continue;
          add(space, band, {first.index, second.index, third.index});
        }
      }
    }
  }

  void add(const MenuSpace& space, const Band& band, const std::vector<int>& indices) {
    Contracts menu;
    for (int k = 0; k < 3; ++k) menu.push_back(space.contract_at(k, 1.0 * indices[k] / kSteps).x);
    menu.erase(std::unique(menu.begin(), menu.end()), menu.end());
    const double value = band.value(space.links(menu));
    const auto raise = [value](auto& values, auto key) {
      double& kept = values.try_emplace(key, value).first->second;
      kept = std::max(kept, value);
    };
    for (const Link link : space.links(menu)) raise(cells, cell_at(link.place, kSteps));
    for (int k = 0; k < 3; ++k) raise(points, std::pair(k, indices[k]));
  }

  std::map<std::size_t, double> cells;
  std::map<std::pair<int, int>, double> points;
};

TEST(NarrowingPaths, AgreeWithAListOfAllMenus) {
  RandomStream random({.seed = 1});
  for (const std::string& buyer : varied_buyers()) {
    const Shop shop(Scenario{.buyer = buyer}.market(), 10);
    const MenuSpace space(shop);
    if (space.has_windows() && 3 * space.window() >= 1) continue;
    for (int round = 0; round < 20; ++round) {
      const Band band = {any_curve(random), any_curve(random)};
      const Lattice lattice = any_lattice(random);
      const Paths paths(space, lattice, band);
      const Listed listed(space, lattice, band);
      for (std::size_t cell = 0; cell <= kSteps; ++cell) {
        ASSERT_EQ(paths.value_through(cell) > Paths::kNoPath, listed.cells.contains(cell));
        if (!listed.cells.contains(cell)) continue;
        const std::vector<Link> links = space.links(paths.menu_through(cell));
        EXPECT_NEAR(paths.value_through(cell), listed.cells.at(cell), 1e-14);
        EXPECT_NEAR(band.value(links), listed.cells.at(cell), 1e-14);
        EXPECT_TRUE(std::ranges::any_of(
            links, [cell](Link link) { return cell_at(link.place, kSteps) == cell; }));
      }

      const double floor = paths.best_value() - 0.1;
      std::vector<std::pair<int, int>> expected;
      for (const auto& [point, value] : listed.points) {
        if (value >= floor) expected.push_back(point);
      }
      std::vector<std::pair<int, int>> kept;
      const Lattice reaching = paths.points_reaching(floor);
      for (int k = 0; k < 3; ++k) {
        for (const Lattice::Point point : reaching.layers[k]) kept.emplace_back(k, point.index);
      }
      EXPECT_EQ(kept, expected);
    }
  }
}

}  // namespace
}  // namespace contractlab::detail::narrowing
