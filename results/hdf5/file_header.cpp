#include "contractlab/results/hdf5/file_header.hpp"

#include <map>

#include <fmt/format.h>

#include "contractlab/results/journal/inventory.hpp"

namespace contractlab::detail {
namespace {

constexpr const char* kOldDefaults = "study_has_defaults_of_format";
constexpr const char* kPooledStreams = "pooled_stream_versions";
constexpr const char* kPooledFingerprints = "pooled_maths_fingerprints";

// /samples lets a result stand in for its data files.
void write_samples(const h5::Group& data, const StoredSamples& samples) {
  data.set("request", samples.request);
  data.set("file", samples.file);
  if (samples.columns > 0) {
    const h5::Axis row = data.create_axis("row", samples.values.size() / samples.columns);
    return data.create<double>("table", {row, data.create_axis("column", samples.columns)})
        .write<double>(samples.values);
  }
  data.set("low", samples.range.low);
  data.set("high", samples.range.high);
  const h5::Axis bin = data.create_axis("bin", samples.counts.size());
  data.create<Count>("counts", {bin}).write<Count>(samples.counts);
  if (!samples.edges.empty()) data.create_axis("edges", samples.edges);
  if (!samples.values.empty()) data.create<double>("values", {bin}).write<double>(samples.values);
}

StoredSamples read_samples(const h5::Group& data) {
  StoredSamples samples = {data.get<std::string>("request"), data.get<std::string>("file")};
  if (data.has("table")) {
    samples.values = data.read<double>("table");
    samples.columns = static_cast<Count>(data.dataset("table").shape().at(1));
    return samples;
  }
  samples.counts = data.read<Count>("counts");
  samples.range = {data.get<double>("low"), data.get<double>("high")};
  samples.edges = data.read_if_any<double>("edges");
  samples.values = data.read_if_any<double>("values");
  return samples;
}

// The source of each policy in Python, by its kind. It is for people, and nothing reads it back.
void write_policies(const h5::File& file, const Study& study) {
  std::map<std::string, std::string> sources;
  for (const Series& series : study.series) {
    if (!sources.contains(series.kind)) sources[series.kind] = series.algorithm->source_code();
  }
  for (const auto& [kind, source] : sources) {
    if (!source.empty()) file.ensure_group("policies").set(kind, source);
  }
}

void write_pooled(const h5::File& file, const Origins& origins) {
  std::vector<Count> streams;
  std::vector<std::string> fingerprints;
  for (const Origin& origin : origins) {
    streams.push_back(origin.stream_version);
    fingerprints.push_back(origin.maths_fingerprint);
  }
  file.set_list(kPooledStreams, streams);
  file.set_list(kPooledFingerprints, fingerprints);
}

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
  for (int i = 0; file.has("samples") && file.group("samples").has(std::to_string(i)); ++i) {
    header.source.samples.push_back(read_samples(file.group("samples").group(std::to_string(i))));
  }
  header.source.has_old_defaults =
      file.get<Count>("format_version") < 4 || file.has_attribute(kOldDefaults);
  header.source.search = read_search(file, header.identity);
  return header;
}

}  // namespace

void write_header(const h5::File& file, const Study& study, std::optional<Shard> shard,
                  const Origin& origin, const Origins& pooled) {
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
  if (pooled.size() > 1) write_pooled(file, pooled);
  if (shard) {
    file.set("shard_index", shard->index);
    file.set("shard_count", shard->count);
  }
  if (study.search) {
    file.set("search_candidates", study.search->candidates);
    file.set("search_seed", study.search->seed);
  }
  for (std::size_t i = 0; i < study.samples.size(); ++i) {
    write_samples(file.ensure_group("samples").create_group(std::to_string(i)), study.samples[i]);
  }
  write_policies(file, study);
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
    const Count version = file.find<Count>("format_version").value_or(0);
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
