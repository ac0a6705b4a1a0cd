#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/models/distributions/rows.hpp"
#include "contractlab/models/market.hpp"
#include "contractlab/models/samples/bin_warnings.hpp"
#include "contractlab/models/samples/stored_samples.hpp"
#include "contractlab/models/settings/notes.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {

struct SampleBins;
struct SamplesTable;

struct Binning {
  bool is_simulated = true;  // so that it matters what share the bins give each price
  // The digests of the bins that unfinished work was begun on. Release 0.2 gave price points no
  // bins of their own, and its work resumes only on the bins that it had.
  std::set<std::string> begun_on = {};
};

// The `samples` kind of distribution. It reads each file once, and keeps the bins for the result.
class SampleLibrary {
 public:
  // Without a folder, only the stored bins are used, and no file is opened.
  SampleLibrary(std::optional<std::filesystem::path> folder, std::vector<StoredSamples> stored,
                Notes notes, Notes warnings = {}, Binning binning = {});

  // It refers to this library.
  Distributions::Kind kind();
  const std::vector<StoredSamples>& stored() const { return stored_; }
  // The tables read since the last call whose range does not start at 0.
  std::vector<Parameters> take_shifted() { return std::exchange(shifted_, {}); }

  // From now until check(), a table with no `bins` gets those that suit this buyer. At other times
  // it gets 32 equal ones.
  void choose_bins_for(std::shared_ptr<const Buyer> buyer, int offers);
  // Warns if the bins used since the last call misstate this market, or are too sharp to learn.
  void check(const Market& market);
  // The same without warnings, for a market that has had them.
  void end_market();

  // The `histogram` or `discrete` table of the same distribution as a `samples` table that has not
  // been read yet.
  Setting as_plain_table(const Parameters& keys);

 private:
  // What one table comes to.
  struct Binned {
    StoredSamples bins;
    std::shared_ptr<const Rows> rows = {};  // none if the bins came from a result
    bool is_vetted = false;                 // found close for the buyer, so that check() need not
  };

  std::shared_ptr<const Distribution> make(const Parameters& keys);
  const Binned& use(const SamplesTable& table);
  SampleBins read(const SamplesTable& table) const;
  const Binned& stated_bins(const SamplesTable& table);  // equal ones, or none
  const Binned& chosen_bins(const SamplesTable& table);
  std::string place(const SamplesTable& table) const;

  std::optional<std::filesystem::path> folder_;
  std::vector<StoredSamples> stored_;
  std::map<std::string, Binned> known_;  // by request
  std::map<std::string, std::shared_ptr<const Rows>> rows_;
  Notes notes_;
  Notes on_warning_;
  BinWarnings warnings_;
  std::vector<Parameters> shifted_;
  std::shared_ptr<const Buyer> buyer_;
  int offers_ = 0;
  Binning binning_;
  std::vector<BinWarnings::Source> sources_;  // of the market that is being read
};

}  // namespace contractlab::detail
