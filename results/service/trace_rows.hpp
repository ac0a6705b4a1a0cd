#pragma once

#include <vector>

#include "contractlab/engine/offer_log.hpp"
#include "contractlab/results/report/trace_csv.hpp"

namespace contractlab::detail {

// Keeps a row for each batch. Once there are too many, it joins neighbours so that the rows lie
// evenly in ln t, which keeps the early ones apart.
class TraceRows final : public OfferLog {
 public:
  static constexpr std::size_t kMostRows = 10'000;

  void add(const OfferSpan& span) override;
  const std::vector<TraceRow>& rows() const { return rows_; }

 private:
  bool last_row_has_room() const;
  void append(const OfferSpan& span, Count batches);

  std::vector<TraceRow> rows_;
  double share_ = 0;  // a row takes more batches until it has this share of the buyers so far
};

}  // namespace contractlab::detail
