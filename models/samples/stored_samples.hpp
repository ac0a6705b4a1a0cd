#pragma once

#include <string>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

// The atoms or bins of a `samples` file, which stand in for the file when a result is run again.
struct StoredSamples {
  std::string request = {};  // the canonical text of the table that asked for them
  std::string file = {};
  std::vector<Count> counts = {};
  Interval range = {};
  std::vector<double> edges = {};   // on [0, 1], of the unequal bins in older files
  std::vector<double> values = {};  // on [0, 1]; with these, the counts are theirs, and not of bins
  Count columns = 0;                // if the values are the rows of a table, which has no counts

  bool is_damaged() const;
  std::vector<double> all_edges() const;  // of equal bins too
  // The same for all that make the same market.
  std::string digest() const;
};

}  // namespace contractlab::detail
