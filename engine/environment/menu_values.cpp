#include "contractlab/engine/environment/menu_values.hpp"

#include <algorithm>

#include "contractlab/models/optimum/value_terms.hpp"

namespace contractlab::detail {

bool MenuValues::evaluate(std::span<const double> contracts, MenuValue& menu) {
  std::size_t kept = 0;  // one menu mostly begins as the last did
  const std::size_t shared = std::min(contracts.size(), menu.contracts.size());
  while (kept < shared && contracts[kept] == menu.contracts[kept]) ++kept;
  if (contracts.size() != menu.contracts.size()) {
    menu.contracts.resize(contracts.size());
    menu.items.resize(contracts.size());
  } else if (kept == shared) {
    return false;
  }

  for (std::size_t i = kept; i < contracts.size(); ++i) {
    MenuValue::Item nothing = {};
    MenuValue::Item& previous = i > 0 ? menu.items[i - 1] : nothing;
    const Link next = link(i > 0 ? contracts[i - 1] : 0, previous.revenue, contracts[i]);
    previous.quantiles.high = next.below_end;
    menu.contracts[i] = contracts[i];
    menu.items[i] = {{next.below_begin, 1}, next.revenue, previous.links + next.term};
  }
  MenuValue::Item& last = menu.items.back();
  const Link closing = close(contracts.back(), last.revenue);
  last.quantiles.high = closing.below_end;
  menu.value = last.links + closing.term;
  return true;
}

MenuValues::Link MenuValues::link(double from, double from_revenue, double to) {
  return links_.get({from, to}, [&]() -> Link {
    const auto [end, begin] = market_->buyer().border(from, to);
    const double below_begin = cdf(begin);
    const double below_end = end == begin ? below_begin : cdf(end);
    const double revenue = market_->buyer().revenue(to);
    return {below_end, below_begin, revenue,
            ValueTerms::link(from_revenue, below_end, revenue, below_begin)};
  });
}

MenuValues::Link MenuValues::close(double last, double revenue) {
  return closings_.get({last}, [&]() -> Link {
    const double end = market_->buyer().last_end(last);
    const double below_end = cdf(end);
    return {below_end, 1, 0, end < 1 ? ValueTerms::close(revenue, below_end) : 0};
  });
}

double MenuValues::cdf(double type) {
  return cdf_.get({type}, [&] { return market_->types().cdf(type); });
}

}  // namespace contractlab::detail
