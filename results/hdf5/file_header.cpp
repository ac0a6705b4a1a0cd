#include "contractlab/results/hdf5/file_header.hpp"

#include <numeric>

#include <fmt/format.h>

#include "contractlab/models/error.hpp"
#include "contractlab/results/hdf5/samples_group.hpp"
#include "contractlab/results/journal/inventory.hpp"

namespace contractlab::detail {
namespace {

constexpr const char* kOldDefaults = "study_has_defaults_of_format";
constexpr const char* kPooledStreams = "pooled_stream_versions";
constexpr const char* kPooledFingerprints = "pooled_maths_fingerprints";

Origins read_pooled(const h5::File& file) {
  Origins origins;
  if (!file.has_attribute(kPooledStreams)) return origins;
  const auto streams = file.get_list<Count>(kPooledStreams);
  const auto fingerprints = file.get_list<std::string>(kPooledFingerprints);
  for (std::size_t i = 0; i < streams.size(); ++i) origins.insert({streams[i], fingerprints.at(i)});
  return origins;
}

std::optional<Search> read_search(const h5::File& file, const Identity& identity) {
  if (!file.has_attribute("search_candidates")) return {};
  Search search = {file.get<Count>("search_candidates"), file.get<std::uint64_t>("search_seed")};
  const auto inventory = Inventory::decode(identity.inventory);
  if (!inventory) throw h5::Error("its inventory cannot be read");
  for (const Inventory::Entry& series : inventory->series) {
    for (std::size_t row = 0; row < series.horizons.size(); ++row) {
      const auto found = Candidate::decode(series.found.at(row));
      if (!found) throw h5::Error("a market that was found cannot be read");
      search.chosen[series.name][series.horizons[row]] = {*found};
    }
  }
  return search;
}

FileHeader header_of(const h5::File& file) {
  FileHeader header = {{file.get<std::string>("study"),
                        {},
                        file.get<std::uint64_t>("seed"),
                        file.get<Count>("trajectories")},
                       Identity::decode(file.get<std::string>("identity")),
                       {}};
  // The attributes that people read are the ones that count.
  header.identity.origin = {file.get<Count>("stream_version"),
                            file.get<std::string>("maths_fingerprint")};
  header.pooled = read_pooled(file);
  header.source.was_drawn_otherwise =
      header.identity.origin != own_origin() || !header.pooled.empty();
  if (file.has_attribute("shard_index")) {
    header.shard = {file.get<Count>("shard_index"), file.get<Count>("shard_count")};
  }
  header.source.samples = read_samples(file);
  header.source.has_old_defaults =
      file.get<Count>("format_version") < 4 || file.has_attribute(kOldDefaults);
  header.source.search = read_search(file, header.identity);
  return header;
}

}  // namespace

std::vector<Count> positions(std::size_t size) {
  std::vector<Count> labels(size);
  std::iota(labels.begin(), labels.end(), 0);
  return labels;
}

void write_header(const h5::File& file, const Study& study, std::optional<Shard> shard,
                  const Origin& origin, const NamedTexts& versions) {
  Identity identity = identity_of(study);
  identity.origin = origin;
  file.set("format_version", kFormatVersion);
  file.set("study", study.text);
  if (study.has_old_defaults) file.set<Count>(kOldDefaults, 3);
  file.set("seed", study.seed);
  file.set("trajectories", study.trajectories);
  file.set<Count>("checkpoints", study.checkpoints);
  file.set("stream_version", origin.stream_version);
  file.set("maths_fingerprint", origin.maths_fingerprint);
  file.set("identity", identity.encode());
  for (const auto& [name, version] : versions) file.set(name + "_version", version);
  if (shard) {
    file.set("shard_index", shard->index);
    file.set("shard_count", shard->count);
  }
  if (study.search) {
    file.set("search_candidates", study.search->candidates);
    file.set("search_seed", study.search->seed);
  }
  write_samples(file, study.samples);
}

void write_pooled(const h5::File& file, const Origins& origins) {
  if (origins.size() < 2) return;
  std::vector<Count> streams;
  std::vector<std::string> fingerprints;
  for (const Origin& origin : origins) {
    streams.push_back(origin.stream_version);
    fingerprints.push_back(origin.maths_fingerprint);
  }
  file.set_list(kPooledStreams, streams);
  file.set_list(kPooledFingerprints, fingerprints);
}

void write_provenance(const h5::File& file, const NamedTexts& provenance) {
  const h5::Group group = file.create_group("provenance");
  for (const auto& [name, value] : provenance) group.set(name, value);
}

void blaming_file(const std::filesystem::path& path, const std::function<void()>& read) {
  try {
    read();
  } catch (const h5::Error& damage) {
    throw InputError(fmt::format("{}: is truncated or damaged ({})", path.string(), damage.what()));
  } catch (const std::out_of_range&) {
    throw InputError(path.string() + ": is damaged (an array is too short)");
  }
}

void read_file(const std::filesystem::path& path,
               const std::function<void(const h5::File&, const FileHeader&)>& read) {
  const auto refusal = [&](const std::string& cause) {
    return InputError(fmt::format("{}: {}", path.string(), cause));
  };
  std::error_code error;
  if (!std::filesystem::exists(path, error)) throw refusal("no such file");
  if (!h5::File::is_hdf5(path)) {
    throw refusal("is not a contractlab result: it is not an HDF5 file");
  }
  blaming_file(path, [&] {
    const h5::File file = h5::File::open(path);
    const Count version =
        file.has_attribute("format_version") ? file.get<Count>("format_version") : 0;
    if (version > kFormatVersion) {
      throw refusal(
          fmt::format("has the newer format version {}, and this contractlab reads up to "
                      "{}; upgrade contractlab",
                      version, kFormatVersion));
    }
    if (version < 1 || !file.has_attribute("study")) {
      throw refusal("is an HDF5 file, but not a contractlab result");
    }
    read(file, header_of(file));
  });
}

FileHeader read_header(const std::filesystem::path& path) {
  FileHeader found;
  read_file(path, [&](const h5::File& /*file*/, const FileHeader& header) { found = header; });
  return found;
}

}  // namespace contractlab::detail
