// The `samples` kind of distribution, whose types are the rows of a user's data.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/models/buyer.hpp"
#include "contractlab/models/distributions/rows.hpp"
#include "contractlab/models/samples/stored_samples.hpp"
#include "contractlab/models/settings/notes.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {

struct Sample;
struct SamplesTable;

// Reads each file of a study once, and keeps its atoms or bins for the result.
class SampleLibrary {
 public:
  // Without a folder, only what is stored is used, and no file is opened.
  SampleLibrary(std::optional<std::filesystem::path> folder, std::vector<StoredSamples> stored,
                Notes notes, Notes warnings = {});

  // It refers to this library.
  Distributions::Kind kind();

  std::vector<StoredSamples>& stored() { return stored_; }
  const std::optional<std::filesystem::path>& folder() const { return folder_; }
  const Notes& notes() const { return notes_; }

  struct UsedTable {
    Parameters keys;
    Interval range;
  };

  // The tables that were read since the last call.
  std::vector<UsedTable> take_used() { return std::exchange(used_, {}); }

  // The types to come are this buyer's, or nobody's if she is null. Files of format version 3 and
  // earlier hold bins that were chosen for each buyer, and this finds them.
  void set_buyer(std::shared_ptr<const Buyer> buyer, int offers);

  // The `histogram` or `discrete` table of the same distribution as a `samples` table that has not
  // been read yet.
  Setting as_plain_table(const Parameters& keys);

 private:
  // What one table comes to.
  struct Entry {
    StoredSamples stored;
    std::shared_ptr<const Rows> rows = {};  // none if it came from a result
  };

  std::shared_ptr<const Distribution> make(const Parameters& keys);
  const Entry& use(const SamplesTable& table);
  const Entry& find_or_read(const SamplesTable& table);
  Sample read(const SamplesTable& table) const;
  std::string place(const SamplesTable& table) const;

  std::optional<std::filesystem::path> folder_;
  std::vector<StoredSamples> stored_;
  std::map<std::string, Entry> known_;  // by stored name
  std::map<std::string, std::shared_ptr<const Rows>> rows_;
  Notes notes_;
  Notes warnings_;
  std::vector<UsedTable> used_;
  std::shared_ptr<const Buyer> buyer_;
  int offers_ = 0;
};

}  // namespace contractlab::detail
