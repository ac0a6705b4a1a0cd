#include "contractlab/results/service/trace_rows.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace contractlab::detail {

std::string rows_as_csv(const std::vector<TraceRow>& rows) {
  std::string text = "t,buyers,batches,phase,contracts,regret\n";
  for (const TraceRow& row : rows) {
    text += fmt::format("{},{},{},{},{},{}\n", row.time, row.buyers, row.batches,
                        phase_name(row.phase), fmt::join(row.contracts, " "), row.regret);
  }
  return text;
}

void TraceRows::add(const OfferSpan& span) {
  append(span, 1);
  while (rows_.size() > kMostRows) {
    share_ = std::max(2 * share_, 1.0 / kMostRows);
    for (const TraceRow& row : std::exchange(rows_, {})) {
      append({row.contracts, row.phase, row.time, row.regret}, row.batches);
    }
  }
}

bool TraceRows::last_row_has_room() const {
  return !rows_.empty() &&
         static_cast<double>(rows_.back().buyers) < share_ * static_cast<double>(rows_.back().time);
}

void TraceRows::append(const OfferSpan& span, Count batches) {
  const Count buyers = span.until - (rows_.empty() ? 0 : rows_.back().time);
  TraceRow& row = last_row_has_room() ? rows_.back() : rows_.emplace_back();
  row.time = span.until;
  row.buyers += buyers;
  row.batches += batches;
  row.phase = span.phase;
  row.contracts.assign(span.contracts.begin(), span.contracts.end());
  row.regret = span.regret;
}

}  // namespace contractlab::detail
