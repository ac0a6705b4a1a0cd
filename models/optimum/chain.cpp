#include "contractlab/models/optimum/chain.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <utility>

namespace contractlab::detail {
namespace {

constexpr double kUnreachable = -std::numeric_limits<double>::infinity();

// The links into each candidate of a layer, from each candidate before it that is no larger.
struct Links {
  std::vector<double> values;
  std::vector<std::size_t> starts = {0};  // of each candidate's values, and then their end
};

std::vector<ValueTerms::Contract> with_revenues(const ValueTerms& terms,
                                                const Chain::Layer& layer) {
  std::vector<ValueTerms::Contract> contracts(layer.size());
  std::ranges::transform(layer, contracts.begin(), [&](double x) { return terms.contract(x); });
  return contracts;
}

Links link_layers(const ValueTerms& terms, const Chain::Layer& from, const Chain::Layer& to) {
  Links links;
  links.starts.reserve(to.size() + 1);
  for (const double y : to) {
    links.starts.push_back(links.starts.back() +
                           (std::ranges::upper_bound(from, y) - from.begin()));
  }
  links.values.resize(links.starts.back());
  const auto sources = with_revenues(terms, from);
  for (std::size_t j = 0; j < to.size(); ++j) {
    const std::size_t smaller = std::ranges::lower_bound(from, to[j]) - from.begin();
    terms.link_each(std::span(sources).first(smaller), terms.contract(to[j]),
                    links.values.data() + links.starts[j]);
  }
  return links;
}

}  // namespace

Chain::Chain(const ValueTerms& terms, std::vector<Layer> layers) : layers_(std::move(layers)) {
  const std::size_t last = layers_.size() - 1;
  for (const Layer& layer : layers_) before_.emplace_back(layer.size(), Step{kUnreachable, 0});
  after_ = before_;
  for (std::size_t i = 0; i < layers_[0].size(); ++i) {
    before_[0][i].value = terms.link({}, terms.contract(layers_[0][i]));
  }
  for (std::size_t i = 0; i < layers_[last].size(); ++i) {
    after_[last][i].value = terms.close(terms.contract(layers_[last][i]));
  }

  std::vector<std::shared_ptr<const Links>> links;
  for (std::size_t k = 0; k < last; ++k) {
    const bool repeats = k > 0 && layers_[k - 1] == layers_[k] && layers_[k] == layers_[k + 1];
    links.push_back(repeats
                        ? links.back()
                        : std::make_shared<Links>(link_layers(terms, layers_[k], layers_[k + 1])));
  }
  for (std::size_t k = 0; k < last; ++k) {
    const auto& [values, starts] = *links[k];
    for (std::size_t j = 0; j < layers_[k + 1].size(); ++j) {
      Step best = {kUnreachable, 0};
      for (std::size_t i = 0; i < starts[j + 1] - starts[j]; ++i) {
        const double value = before_[k][i].value + values[starts[j] + i];
        if (value > best.value) best = {value, i};
      }
      before_[k + 1][j] = best;
    }
  }
  for (std::size_t k = last; k-- > 0;) {
    const auto& [values, starts] = *links[k];
    for (std::size_t j = 0; j < layers_[k + 1].size(); ++j) {
      const double onward = after_[k + 1][j].value;
      for (std::size_t i = 0; i < starts[j + 1] - starts[j]; ++i) {
        const double value = onward + values[starts[j] + i];
        if (value > after_[k][i].value) after_[k][i] = {value, j};
      }
    }
  }
}

Optimum Chain::path_through(std::size_t k, std::size_t i) const {
  std::vector<std::size_t> chosen(layers_.size());
  chosen[k] = i;
  for (std::size_t at = k; at > 0; --at) chosen[at - 1] = before_[at][chosen[at]].neighbour;
  for (std::size_t at = k; at + 1 < chosen.size(); ++at) {
    chosen[at + 1] = after_[at][chosen[at]].neighbour;
  }
  Optimum path = {through(k, i), {}};
  for (std::size_t at = 0; at < chosen.size(); ++at) {
    path.contracts.push_back(layers_[at][chosen[at]]);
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
