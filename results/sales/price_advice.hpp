#pragma once

// Which price of a sales log to keep, and which to try next. All amounts are in the log's money.

#include <optional>
#include <string>
#include <vector>

#include "contractlab/models/sales/sales_log.hpp"

namespace contractlab::detail {

struct JudgedPrice : TriedPrice {
  double share = 0;
  Interval shares = {};  // at 95%
  double margin = 0;     // for each visitor
  Interval margins = {};
  double chance_best = 0;
};

struct PlannedPrice {
  double price = 0;
  Count visitors = 0;
};

struct PriceAdvice {
  double cost = 0;
  std::vector<JudgedPrice> prices;
  std::size_t best = 0;
  std::vector<PlannedPrice> plan = {};  // in rising order
};

// With `visitors`, it has a plan for them. The same log gives the same advice.
PriceAdvice advise(const SalesLog& log, double cost, std::optional<Count> visitors);

std::vector<PlannedPrice> plan_next_period(const PriceAdvice& advice, Count visitors);

std::string price_advice_as_text(const PriceAdvice& advice);
std::string price_advice_as_json(const PriceAdvice& advice);

}  // namespace contractlab::detail
