#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "contractlab/models/distributions/rows.hpp"
#include "contractlab/models/market.hpp"
#include "contractlab/models/samples/stored_samples.hpp"
#include "contractlab/models/settings/notes.hpp"

namespace contractlab::detail {

// What a user should hear about bins. A long sweep tells each kind of thing only a few times.
class BinWarnings {
 public:
  // One `samples` table of a market.
  struct Source {
    std::string place;
    Interval range;
    bool is_automatic;
    bool is_vetted;
    std::size_t chosen_bins;  // 0 unless unequal ones were chosen just now
  };

  BinWarnings(Notes notes, Notes warnings);

  void check(const Market& market, const std::vector<Source>& sources);
  // Warns if the bins put far more or fewer buyers above some value than the rows do.
  void check_shares(const Source& source, const Rows& rows, const StoredSamples& bins);
  // For equal bins that are no market's types, such as those of a bandwidth.
  void check_mean(const Source& source, const Rows& rows, const std::vector<Count>& counts);

 private:
  enum class Topic { kChoice, kRevenue, kShares, kSharpness, kRanges, kMean };

  void check_revenue(const Market& market, const std::string& places, bool automatic);
  void say(Topic topic, const std::string& text);

  Notes notes_;
  Notes warnings_;
  std::map<Topic, std::set<std::string>> said_;
};

}  // namespace contractlab::detail
