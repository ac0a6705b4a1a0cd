#pragma once

// The `sales` kind of distribution, which makes a log of sales a market.

#include <filesystem>
#include <optional>
#include <vector>

#include "contractlab/models/random.hpp"
#include "contractlab/models/samples/stored_samples.hpp"
#include "contractlab/models/settings/notes.hpp"

namespace contractlab::detail {

Distributions::Kind sales_kind();

// Gives each `sales` table in this one its log as three short lists, so that a file is read once,
// and names no result. A file's log is kept in `stored`. Without a folder, no file is opened.
void list_sales_logs(const Parameters& table, const std::optional<std::filesystem::path>& folder,
                     std::vector<StoredSamples>& stored, const Notes& notes);

// Gives a `sales` table shares that its log leaves open, as the counts of a very long log.
void resample_sales(const Parameters& keys, RandomStream& random);

}  // namespace contractlab::detail
