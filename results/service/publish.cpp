#include "contractlab/results/service/publish.hpp"

#include <cerrno>
#include <system_error>

#include <fmt/format.h>

#include "contractlab/results/hdf5/file_header.hpp"

namespace contractlab::detail {

namespace fs = std::filesystem;

void refuse_overwriting_input(const fs::path& output, const fs::path& input) {
  std::error_code absent;
  if (fs::equivalent(output, input, absent)) {
    throw InputError(output.string() + ": is an input of this command; choose another output");
  }
}

InputError already_exists(const fs::path& output) {
  return InputError{output.string() + ": already exists; --force replaces it"};
}

Aggregated publish(Output& output, const Store& store, const RunRequest& request,
                   const Provenance& provenance, const Stop& stop) {
  const Study& study = store.study();
  const int threads = request.threads();
  Aggregated aggregated;
  const auto fill = [&](const h5::File& file) {
    write_header(file, study, request.shard, provenance.origin, provenance.pooled);
    for (const auto& [name, version] : build_versions()) file.set(name + "_version", version);
    if (!request.shard) {
      aggregated = aggregate(file, study, store.journal(), threads, stop, store.statistics());
    }
    if (!request.options.lean) {
      std::vector<BlockRange> kept = store.wanted();
      std::erase_if(kept,
                    [&](BlockRange range) { return store.statistics().contains(range.task); });
      write_blocks(file.create_group(request.shard ? kShardGroup : kTrajectoriesGroup), study, kept,
                   store.journal(), threads, stop, request.compresses || !request.shard);
    }
    const h5::Group group = file.create_group("provenance");
    for (const NamedTexts& facts :
         {circumstances(threads, provenance.since_start.seconds()), provenance.ranks}) {
      for (const auto& [name, value] : facts) group.set(name, value);
    }
  };
  output.publish([&](const fs::path& path) {
    try {
      h5::File file = h5::File::create(path);
      fill(file);
      file.close();
    } catch (const h5::Error& error) {
      const std::string failure = output.path().string() + ": cannot write";
      for (const int cause : {EIO, ENOSPC, EDQUOT, EFBIG}) {  // HDF5 passes on only their words
        const std::error_code code(cause, std::generic_category());
        if (code.message() == error.what()) throw std::system_error(code, failure);
      }
      throw std::system_error(std::make_error_code(std::errc::io_error),
                              fmt::format("{}: {}", failure, error.what()));
    }
  });
  if (provenance.pooled.size() > 1) {
    tell(request.warnings(), output.path().string() +
                                 ": pools work from different random streams or maths libraries "
                                 "(--ignore-fingerprint), so it cannot be reproduced to the bit");
  }
  return aggregated;
}

}  // namespace contractlab::detail
