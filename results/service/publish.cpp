#include "contractlab/results/service/publish.hpp"

#include <cerrno>
#include <system_error>

#include <fmt/format.h>

#include "contractlab/engine/parallel/cores.hpp"
#include "contractlab/results/hdf5/policy_sources.hpp"
#include "contractlab/results/service/versions.hpp"
#include "contractlab/results/store/store.hpp"

namespace contractlab::detail {

namespace fs = std::filesystem;

int threads_for(const RunOptions& options) {
  return options.threads > 0 ? options.threads : default_threads();
}

void refuse_overwriting_input(const fs::path& output, const fs::path& input) {
  std::error_code absent;
  if (fs::equivalent(output, input, absent)) {
    throw InputError(output.string() + ": is an input of this command; choose another output");
  }
}

InputError already_exists(const fs::path& output) {
  return InputError{output.string() + ": already exists; --force replaces it"};
}

void warn_of_pooling(const Notes& warn, const fs::path& output, const Origins& pooled) {
  if (pooled.size() < 2) return;
  tell(warn, output.string() +
                 ": pools work from different random streams or maths libraries "
                 "(--ignore-fingerprint), so it cannot be reproduced to the bit");
}

Aggregated write_whole_result(const h5::File& file, const Study& study, const Journal& journal,
                              const RunOptions& options, const Stop& stop,
                              const FinishedRows& finished) {
  const int threads = threads_for(options);
  Aggregated aggregated = aggregate(file, study, journal, threads, stop, finished);
  if (options.lean) return aggregated;
  std::vector<BlockRange> kept = shard_ranges(study);
  std::erase_if(kept, [&](const BlockRange& range) { return finished.contains(range.task); });
  write_blocks(file.create_group(kTrajectoriesGroup), study, kept, journal, threads, stop);
  return aggregated;
}

void publish(Output& output, const Study& study, std::optional<Shard> shard, const Origin& origin,
             const Origins& pooled, const std::function<NamedTexts(const h5::File&)>& fill) {
  output.publish([&](const fs::path& path) {
    try {
      h5::File file = h5::File::create(path);
      write_header(file, study, shard, origin, build_versions());
      write_policy_sources(file, study);
      write_pooled(file, pooled);
      write_provenance(file, fill(file));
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
}

}  // namespace contractlab::detail
