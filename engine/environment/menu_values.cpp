#include "contractlab/engine/environment/menu_values.hpp"

#include "contractlab/models/optimum/value_terms.hpp"

namespace contractlab::detail {

void MenuValues::evaluate(std::span<const double> contracts, MenuValue& menu) {
  menu.contracts.assign(contracts.begin(), contracts.end());
  menu.quantiles.resize(contracts.size());
  double previous = 0;
  double revenue = 0;
  double sum = 0;
  for (std::size_t i = 0; i < contracts.size(); ++i) {
    const Link next = link(previous, revenue, contracts[i]);
    if (i > 0) menu.quantiles[i - 1].high = next.below_end;
    menu.quantiles[i].low = next.below_begin;
    sum += next.term;
    previous = contracts[i];
    revenue = next.revenue;
  }
  const Link last = close(previous, revenue);
  menu.quantiles.back().high = last.below_end;
  menu.value = sum + last.term;
}

MenuValues::Link MenuValues::link(double from, double from_revenue, double to) {
  return links_.get({from, to}, [&]() -> Link {
    const auto [end, begin] = market_.buyer().border(from, to);
    const double below_begin = cdf(begin);
    const double below_end = end == begin ? below_begin : cdf(end);
    const double revenue = market_.buyer().revenue(to);
    return {below_end, below_begin, revenue,
            ValueTerms::link(from_revenue, below_end, revenue, below_begin)};
  });
}

MenuValues::Link MenuValues::close(double last, double revenue) {
  return links_.get({last, 0}, [&]() -> Link {
    const double end = market_.buyer().last_end(last);
    const double below_end = cdf(end);
    return {below_end, 1, 0, end < 1 ? ValueTerms::close(revenue, below_end) : 0};
  });
}

double MenuValues::cdf(double type) {
  return cdf_.get({type}, [&] { return market_.types().cdf(type); });
}

}  // namespace contractlab::detail
