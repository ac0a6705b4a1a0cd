#include "contractlab/models/buyers/boundary_checks.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include <fmt/format.h>

namespace contractlab::detail {
namespace {

double squared_distance(const Probe& p, const Probe& q) {
  return (p.x - q.x) * (p.x - q.x) + (p.y - q.y) * (p.y - q.y);
}

[[gnu::noinline]] void check_steep_pair(const Parameters& keys, const WrittenBuyer& buyer,
                                        const Probe& p, const Probe& q) {
  const Holder holder = buyer.holder();
  const double allowed = holder.constant * std::pow(squared_distance(p, q), holder.exponent / 2);
  if (std::abs(p.g - q.g) <= allowed * (1 + 1e-9) + kSameBoundary) return;
  const double top = buyer.top();
  keys.fail("holder_constant",
            fmt::format("the boundary moves by {:.6g} from (x, y) = ({}, {}) to ({}, {}), but with "
                        "holder_exponent = {} this constant allows {:.6g}",
                        top * std::abs(p.g - q.g), top * p.x, top * p.y, top * q.x, top * q.y,
                        holder.exponent, top * allowed));
}

// A gentle rise passes with any exponent, and needs no pow.
void check_pair(const Parameters& keys, const WrittenBuyer& buyer, const Probe& p, const Probe& q) {
  const double rise = p.g - q.g;
  const double constant = buyer.holder().constant;
  if (rise * rise > constant * constant * std::min(squared_distance(p, q), 1.0)) {
    check_steep_pair(keys, buyer, p, q);
  }
}

}  // namespace

std::vector<double> probed_contracts(int steps) {
  std::vector<double> points = {0};
  for (const double part : {256.0, 64.0, 16.0, 4.0}) points.push_back(1 / (part * steps));
  for (int i = 1; i <= steps; ++i) points.push_back(static_cast<double>(i) / steps);
  return points;
}

ProbeRows probe_boundaries(const Buyer& buyer, int steps) {
  const std::vector<double> points = probed_contracts(steps);
  ProbeRows rows(points.size());
  std::vector<double> types;
  for (std::size_t j = 1; j < points.size(); ++j) {
    types.assign(points.data(), points.data() + j);
    buyer.boundaries_with(points[j], types);
    rows[j].resize(j);
    for (std::size_t i = 0; i < j; ++i) rows[j][i] = {points[i], points[j], types[i]};
  }
  return rows;
}

std::optional<Disorder> find_disorder(const ProbeRows& rows, double slack) {
  for (std::size_t middle = 1; middle < rows.size(); ++middle) {
    const Probe below = *std::ranges::max_element(rows[middle], {}, &Probe::g);
    for (std::size_t j = middle + 1; j < rows.size(); ++j) {
      const Probe& above = rows[j][middle];
      if (below.g >= above.g + slack) return Disorder{below, above};
    }
  }
  return {};
}

// Neighbours on a fine grid find steep places, and all pairs on a coarse one find long climbs.
void check_holder(const Parameters& keys, const WrittenBuyer& buyer, const ProbeRows& fine) {
  for (std::size_t j = 1; j + 1 < fine.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      check_pair(keys, buyer, fine[j][i], fine[j + 1][i]);
      check_pair(keys, buyer, fine[j][i], fine[j + 1][i + 1]);
      check_pair(keys, buyer, fine[j + 1][i], fine[j + 1][i + 1]);
    }
  }
  std::vector<Probe> seen;
  for (const auto& row : probe_boundaries(buyer, steps_for(keys, 32))) {
    for (const Probe& point : row) {
      for (const Probe& other : seen) check_pair(keys, buyer, other, point);
      seen.push_back(point);
    }
  }
}

void check_unless_passed(const Parameters& keys, const WrittenBuyer& buyer,
                         const std::function<void()>& check) {
  if (keys.scrutiny() == Parameters::Scrutiny::kNone) return;
  thread_local std::string passed;
  std::string asked = fmt::format("{} {}", buyer.identity(), static_cast<int>(keys.scrutiny()));
  if (asked != passed) check();
  passed = std::move(asked);
}

}  // namespace contractlab::detail
