#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/results/journal/claim.hpp"
#include "contractlab/results/journal/identity.hpp"
#include "contractlab/results/journal/posix_file.hpp"

namespace contractlab::detail {

// The option that takes work from this file, as a shell's command can have it.
std::string reuse_option(const std::filesystem::path& path);

// The finished blocks of a run, in an append-only file that survives a kill at any moment. Every
// record has a mark and a checksum, so damage costs only the records that it touches. The run's
// identity comes first, and is repeated as the file grows, once for each origin of its blocks.
// The file is locked and claimed while it is open, and is removed if left empty.
class Journal {
 public:
  // Refuses a journal that another run has open.
  explicit Journal(const std::filesystem::path& path);
  ~Journal();

  const std::filesystem::path& path() const { return file_->path(); }
  bool is_blank() const { return file_->size() == 0; }
  // False if another run has taken over, which only a file system without locks allows.
  bool is_held() { return !claim_ || claim_->renew(); }

  struct Recovery {
    std::size_t damaged_bytes = 0;
    Origin origin;  // of its first trajectory
  };
  // Takes over what an earlier run with these facts saved, and refuses any other's.
  Recovery resume(const Identity& identity);
  InputError refusal(const std::string& difference, const std::string& remedy = "") const;
  // In place of resume(), or after it: starts afresh. The earlier run's journal keeps the name
  // until `fill` has appended what is to outlive it.
  void replace(const Identity& identity, const std::function<void()>& fill);

  // The blocks to come may be from any of these. That is recorded with the first of them.
  void expect(const Origins& origins) { expected_.insert(origins.begin(), origins.end()); }
  const Origins& origins() const { return origins_; }

  // Thread-safe.
  void append(const Block& block);

  std::vector<BlockRange> ranges() const;

  // In order. They read through this journal, and throw where a block fails its checksum.
  std::vector<BlockReader> blocks(std::size_t task, std::size_t columns) const;

  // The same for just these trajectories, all of which it holds.
  std::vector<BlockPiece> pieces(BlockRange range, std::size_t columns) const;

  // Gives up the name. The blocks stay readable while this object lives.
  void remove();

 private:
  struct Stored {
    BlockRange range;
    std::size_t offset;  // of its bytes
    std::size_t size;
    std::uint64_t sum;
  };

  Recovery read_all();
  void write_identities();
  BlockReader reader_of(const Stored& stored, std::size_t columns) const;
  void index(const Stored& stored);

  std::unique_ptr<PosixFile> file_;
  std::optional<Claim> claim_;
  std::mutex mutex_;
  std::size_t end_ = 0;
  bool is_ours_ = false;
  Stopwatch since_sync_;
  Identity identity_;
  Origins origins_;
  Origins expected_;
  std::size_t next_identities_ = 0;                           // where they are due again
  std::map<std::pair<std::uint64_t, Count>, Stored> blocks_;  // by task and first trajectory
};

}  // namespace contractlab::detail
