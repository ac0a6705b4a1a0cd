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
  std::string rows_name() const { return name_with("32"); }
  // What its equal bins, or its unbinned values, are stored under.
  std::string bins_name() const;
  // Blames its file, or its list of values.
  [[noreturn]] void fail(const std::string& cause) const;

  Parameters keys;
  std::string file;  // empty if it lists its values
  SampleRequest request;
  Ties ties;
  bool is_unbinned = false;
  bool is_automatic = false;  // its bins are left to be chosen

 private:
  std::string name_with(const std::string& bins) const;
};

}  // namespace contractlab::detail
