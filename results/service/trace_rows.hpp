#pragma once

#include <string>
#include <vector>

#include "contractlab/engine/offer_log.hpp"

namespace contractlab::detail {

inline const char* phase_name(Phase phase) {
  return phase == Phase::kExplore ? "explore" : "exploit";
}

// One batch of a scored trajectory, or several in a row. Then the phase and the contracts are those
// of the last.
struct TraceRow {
  Count time = 0;  // of its last buyer
  Count buyers = 0;
  Count batches = 0;
  Phase phase = Phase::kExploit;
  std::vector<double> contracts;
  double regret = 0;  // so far
};

std::string rows_as_csv(const std::vector<TraceRow>& rows);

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
