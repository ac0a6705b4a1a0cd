#pragma once

// The keys of a `samples` table.

#include <string>

#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/samples/sample_column.hpp"

namespace contractlab::detail {

inline constexpr std::size_t kMostListedSamples = 1'000'000;

struct SamplesTable {
  explicit SamplesTable(Parameters table);

  // What its rows are known by, whatever the bins.
  std::string rows_name() const { return name_with(""); }
  // What its bins or atoms are stored under.
  std::string stored_name() const;
  // Blames its file, or its list of values.
  [[noreturn]] void fail(const std::string& cause) const;

  Parameters keys;
  std::string file;  // empty if it lists its values
  SampleRequest request;
  Ties ties;
  // A file of format version 3 or earlier may hold bins that were chosen for the market's buyer.
  bool had_bins_chosen = false;

 private:
  std::string name_with(const std::string& bins) const;
};

}  // namespace contractlab::detail
