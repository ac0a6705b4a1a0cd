#pragma once

// What results and shards have in common: the root's attributes, the samples and the policies.

#include <filesystem>
#include <functional>
#include <optional>
#include <stdexcept>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/results/hdf5/hdf5.hpp"
#include "contractlab/results/journal/identity.hpp"

namespace contractlab::detail {

// Raised when the layout of a result changes. tests/data keeps a file of each version.
inline constexpr Count kFormatVersion = 4;

struct FileHeader {
  StudySource source;
  Identity identity;  // of the whole study, in a shard too
  std::optional<Shard> shard;
  Origins pooled = {};  // all that drew its trajectories, or none if identity.origin alone did
};

// `pooled` is recorded only if there are several.
void write_header(const h5::File& file, const Study& study, std::optional<Shard> shard,
                  const Origin& origin, const Origins& pooled);

// Turns any damage that `read` meets into one line about the file.
template <typename Read>
auto blaming_file(const std::filesystem::path& path, Read read) {
  try {
    return read();
  } catch (const h5::Error& damage) {
    throw InputError(fmt::format("{}: is truncated or damaged ({})", path.string(), damage.what()));
  } catch (const std::out_of_range&) {
    throw InputError(path.string() + ": is damaged (an array is too short)");
  }
}

// Opens one of our files, and reads it so.
void read_file(const std::filesystem::path& path,
               const std::function<void(const h5::File&, const FileHeader&)>& read);
FileHeader read_header(const std::filesystem::path& path);

}  // namespace contractlab::detail
