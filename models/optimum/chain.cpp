#include "contractlab/models/optimum/chain.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace contractlab::detail {
namespace {

constexpr double kUnreachable = -std::numeric_limits<double>::infinity();

// Several maxima are kept side by side, so that no comparison waits for the one before.
double largest_sum(const double* sums, std::span<const double> links) {
  std::array largest = {kUnreachable, kUnreachable, kUnreachable, kUnreachable};
  std::size_t i = 0;
  for (; i + largest.size() <= links.size(); i += largest.size()) {
    for (std::size_t lane = 0; lane < largest.size(); ++lane) {
      largest[lane] = std::max(largest[lane], sums[i + lane] + links[i + lane]);
    }
  }
  for (; i < links.size(); ++i) largest[0] = std::max(largest[0], sums[i] + links[i]);
  return std::ranges::max(largest);
}

}  // namespace

void Chain::exchange_layers(const ValueTerms& terms, std::vector<Layer>& layers) {
  layers_.swap(layers);
  starts_.resize(layers_.size() + 1);
  const std::size_t last = layers_.size() - 1;
  for (std::size_t k = 0; k <= last; ++k) starts_[k + 1] = starts_[k] + layers_[k].size();
  contracts_.clear();
  contracts_.reserve(starts_.back());
  for (const Layer& layer : layers_) {
    for (const double x : layer) contracts_.push_back(terms.contract(x));
  }
  link_layers(terms);

  before_.resize(contracts_.size());
  for (std::size_t i = 0; i < starts_[1]; ++i) before_[i] = terms.link({}, contracts_[i]);
  for (std::size_t k = 1; k <= last; ++k) {
    for (std::size_t j = 0; j < layers_[k].size(); ++j) {
      before_[starts_[k] + j] = largest_sum(before_.data() + starts_[k - 1], links_into(k, j));
    }
  }

  after_.assign(contracts_.size(), kUnreachable);
  for (std::size_t i = starts_[last]; i < after_.size(); ++i) {
    after_[i] = terms.close(contracts_[i]);
  }
  for (std::size_t k = last; k > 0; --k) {
    double* const earlier = after_.data() + starts_[k - 1];
    for (std::size_t j = 0; j < layers_[k].size(); ++j) {
      const double onward = after_[starts_[k] + j];
      const std::span<const double> links = links_into(k, j);
      for (std::size_t i = 0; i < links.size(); ++i) {
        earlier[i] = std::max(earlier[i], onward + links[i]);
      }
    }
  }
}

void Chain::link_layers(const ValueTerms& terms) {
  const auto repeats = [&](std::size_t k) {
    return k > 1 && layers_[k - 2] == layers_[k - 1] && layers_[k - 1] == layers_[k];
  };
  inflows_.resize(contracts_.size());
  std::size_t total = 0;
  for (std::size_t k = 1; k < layers_.size(); ++k) {
    Inflow* const inflows = inflows_.data() + starts_[k];
    if (repeats(k)) {
      std::copy(inflows - layers_[k].size(), inflows, inflows);
      continue;
    }
    const Layer& from = layers_[k - 1];
    for (std::size_t j = 0, count = 0; j < layers_[k].size(); ++j) {
      while (count < from.size() && from[count] <= layers_[k][j]) ++count;
      inflows[j] = {total, count};
      total += count;
    }
  }

  if (total > links_.capacity()) links_ = std::vector<double>();  // never hold both
  links_.assign(total, 0);  // a repeated contract adds nothing
  for (std::size_t k = 1; k < layers_.size(); ++k) {
    if (repeats(k)) continue;
    for (std::size_t j = starts_[k]; j < starts_[k + 1]; ++j) {
      auto smaller = std::span(contracts_).subspan(starts_[k - 1], inflows_[j].count);
      while (!smaller.empty() && smaller.back().x == contracts_[j].x) {
        smaller = smaller.first(smaller.size() - 1);
      }
      terms.link_each(smaller, contracts_[j], links_.data() + inflows_[j].first);
    }
  }
}

std::span<const double> Chain::links_into(std::size_t k, std::size_t j) const {
  const Inflow inflow = inflows_[starts_[k] + j];
  return std::span(links_).subspan(inflow.first, inflow.count);
}

std::size_t Chain::best_before(std::size_t k, std::size_t j) const {
  const std::span<const double> links = links_into(k, j);
  for (std::size_t i = 0; i < links.size(); ++i) {
    if (before_[starts_[k - 1] + i] + links[i] == before_[starts_[k] + j]) return i;
  }
  return 0;
}

std::size_t Chain::best_after(std::size_t k, std::size_t i) const {
  const double best = after_[starts_[k] + i];
  for (std::size_t j = 0; j < layers_[k + 1].size() && best > kUnreachable; ++j) {
    const std::span<const double> links = links_into(k + 1, j);
    if (i < links.size() && after_[starts_[k + 1] + j] + links[i] == best) return j;
  }
  return 0;
}

Optimum Chain::path_through(std::size_t k, std::size_t i) const {
  Optimum path = {through(k, i), std::vector<double>(layers_.size(), layers_[k][i])};
  for (std::size_t at = k, chosen = i; at > 0; --at) {
    chosen = best_before(at, chosen);
    path.contracts[at - 1] = layers_[at - 1][chosen];
  }
  for (std::size_t at = k, chosen = i; at + 1 < layers_.size(); ++at) {
    chosen = best_after(at, chosen);
    path.contracts[at + 1] = layers_[at + 1][chosen];
  }
  return path;
}

Optimum Chain::best_path() const {
  std::size_t best = 0;
  for (std::size_t i = 1; i < layers_[0].size(); ++i) {
    if (through(0, i) > through(0, best)) best = i;
  }
  return path_through(0, best);
}

}  // namespace contractlab::detail
