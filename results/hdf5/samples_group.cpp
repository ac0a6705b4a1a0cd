#include "contractlab/results/hdf5/samples_group.hpp"

#include "contractlab/results/hdf5/file_header.hpp"

namespace contractlab::detail {

void write_samples(const h5::File& file, const std::vector<StoredSamples>& stored) {
  if (stored.empty()) return;
  const h5::Group all = file.create_group("samples");
  for (std::size_t i = 0; i < stored.size(); ++i) {
    const StoredSamples& samples = stored[i];
    const h5::Group data = all.create_group(std::to_string(i));
    data.set("request", samples.request);
    data.set("file", samples.file);
    if (samples.columns > 0) {
      const h5::Axis row =
          data.create_axis("row", positions(samples.values.size() / samples.columns));
      data.create<double>("table", {row, data.create_axis("column", positions(samples.columns))})
          .write<double>(samples.values);
      continue;
    }
    data.set("low", samples.range.low);
    data.set("high", samples.range.high);
    const h5::Axis bin = data.create_axis("bin", positions(samples.counts.size()));
    data.create<Count>("counts", {bin}).write<Count>(samples.counts);
    if (!samples.edges.empty()) data.create_axis("edges", samples.edges);
    if (!samples.values.empty()) data.create<double>("values", {bin}).write<double>(samples.values);
  }
}

std::vector<StoredSamples> read_samples(const h5::File& file) {
  std::vector<StoredSamples> stored;
  if (!file.has("samples")) return stored;
  const h5::Group all = file.group("samples");
  for (std::size_t i = 0; all.has(std::to_string(i)); ++i) {
    const h5::Group data = all.group(std::to_string(i));
    if (data.has("table")) {
      stored.push_back({data.get<std::string>("request"), data.get<std::string>("file")});
      stored.back().values = data.dataset("table").read<double>();
      stored.back().columns = static_cast<Count>(data.dataset("table").shape().at(1));
      continue;
    }
    stored.push_back({data.get<std::string>("request"),
                      data.get<std::string>("file"),
                      data.dataset("counts").read<Count>(),
                      {data.get<double>("low"), data.get<double>("high")}});
    if (data.has("edges")) stored.back().edges = data.dataset("edges").read<double>();
    if (data.has("values")) stored.back().values = data.dataset("values").read<double>();
  }
  return stored;
}

}  // namespace contractlab::detail
