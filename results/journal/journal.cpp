#include "contractlab/results/journal/journal.hpp"

#include <algorithm>
#include <span>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/journal/record.hpp"

namespace contractlab::detail {
namespace {

// A kill loses nothing that was written. This bounds what a power cut loses.
constexpr double kSecondsBetweenSyncs = 10;
// So that one bad sector cannot hold every copy of the identity.
constexpr std::size_t kSector = 4096;

// A journal of release 0.1 has no inventory, and so nothing in it can be reused.
std::string remedy_for(const Identity& saved, const Identity& ours,
                       const std::filesystem::path& journal) {
  const auto other = std::ranges::mismatch(saved.facts, ours.facts).in1;
  const std::string fact = other != saved.facts.end() ? other->first : "";
  const std::string upgrade =
      saved.origin.stream_version < 4 &&
              (fact.starts_with(kSamplesFact) || fact.starts_with("market/"))
          ? "a release before 0.4 wrote it, when samples had bins = 32 and ties = \"cheaper\" and "
            "a normal had truncated = true, so add those keys if they apply, or finish it with "
            "that release if it chose unequal bins; else "
          : "";
  return upgrade +
         (saved.inventory.empty()
              ? "release 0.1 wrote it, so only its own study can use it: restore that study to "
              : fmt::format("take what still applies with {}, or ", reuse_option(journal)));
}

}  // namespace

std::string reuse_option(const std::filesystem::path& path) {
  const std::string name = path.string();
  return "--reuse " + shell_word(name.starts_with('-') ? "./" + name : name);
}

Journal::Journal(const std::filesystem::path& path) {
  do {  // the last holder may remove the file between our opening and locking it
    file_ = std::make_unique<PosixFile>(path, O_RDWR | O_CREAT);
    if (!file_->try_lock()) throw held_by_another_run(path);
    if (!claim_) claim_.emplace(path);
  } while (!file_->is_at_its_path());
  is_ours_ = is_blank();
}

Journal::~Journal() {
  if (is_ours_ && blocks_.empty()) remove();
}

Journal::Recovery Journal::resume(const Identity& identity) {
  if (!looks_like_journal(*file_)) {
    throw InputError(path().string() + ": is not a contractlab journal; move it out of the way");
  }
  identity_ = identity;
  Recovery recovery = read_all();
  if (blocks_.empty()) {  // so it matters not what drew them
    end_ = 0;
    recovery.origin = identity.origin;
    origins_ = {identity.origin};
  } else if (origins_.empty()) {
    throw InputError(path().string() +
                     ": the record that names its run is damaged, so its work cannot be trusted; "
                     "choose another output, or delete the journal");
  }
  is_ours_ = true;
  // After any cut to nothing, ext4 would write the file to the disk when it is closed.
  if (file_->size() != end_) file_->truncate(end_);
  if (blocks_.empty()) write_identities();
  return recovery;
}

void Journal::replace(const Identity& identity, const std::function<void()>& fill) {
  const std::filesystem::path name = path();
  const auto earlier = std::exchange(  // its lock holds until the new one has the name
      file_, std::make_unique<PosixFile>(name.string() + ".partial", O_RDWR | O_CREAT | O_TRUNC));
  try {
    if (!file_->try_lock()) throw held_by_another_run(path());
    blocks_.clear();
    resume(identity);
    fill();
    file_->sync();
    file_->rename(name);
  } catch (...) {
    remove();
    throw;
  }
}

Journal::Recovery Journal::read_all() {
  Recovery recovery;
  const auto take = [&](const RecordHeader& header, const std::string& payload, std::size_t start) {
    const std::size_t offset = start + sizeof header;
    if (header.range.task == kIdentityRange.task) {
      const Identity saved = Identity::decode(payload);
      if (const auto differs = first_difference(saved, identity_, true)) {
        throw refusal(*differs, remedy_for(saved, identity_, path()));
      }
      if (origins_.empty()) recovery.origin = saved.origin;
      origins_.insert(saved.origin);
    } else {
      index({header.range, offset, header.size, header.sum});
    }
    end_ = offset + header.size;
  };
  recovery.damaged_bytes = for_each_record(*file_, take);
  return recovery;
}

InputError Journal::refusal(const std::string& difference, const std::string& remedy) const {
  return InputError{
      fmt::format("{}: is the journal of a different run: {}; {}finish that run, choose "
                  "another output, or delete the journal",
                  path().string(), difference, remedy)};
}

// Each is written twice, so that none rests on one record.
void Journal::write_identities() {
  Origins all = origins_;
  all.insert(expected_.begin(), expected_.end());
  std::string records;
  for (const Origin& origin : all) {
    const std::string text = Identity{origin, identity_.facts, identity_.inventory}.encode();
    records.append(RecordHeader::of(kIdentityRange, text).bytes()).append(text);
  }
  file_->write(end_, records + records);
  end_ += 2 * records.size();
  origins_ = std::move(all);
  next_identities_ = 4 * end_ + kSector;
}

void Journal::append(const Block& block) {
  const RecordHeader header = RecordHeader::of(block.range, block.bytes);
  {
    const std::scoped_lock lock(mutex_);
    if (claim_) claim_->check();
    std::erase_if(expected_, [&](const Origin& origin) { return origins_.contains(origin); });
    if (end_ >= next_identities_ || !expected_.empty()) write_identities();
    file_->write(end_, header.bytes());
    file_->write(end_ + sizeof header, block.bytes);
    index({block.range, end_ + sizeof header, block.bytes.size(), header.sum});
    end_ += sizeof header + block.bytes.size();
    if (since_sync_.seconds() < kSecondsBetweenSyncs) return;
    since_sync_ = {};
  }
  file_->sync();
}

std::vector<BlockRange> Journal::ranges() const {
  std::vector<BlockRange> all;
  all.reserve(blocks_.size());
  for (const auto& [place, stored] : blocks_) all.push_back(stored.range);
  return all;
}

std::vector<BlockReader> Journal::blocks(std::size_t task, std::size_t columns) const {
  std::vector<BlockReader> readers;
  const auto past = blocks_.lower_bound({task + 1, 0});
  for (auto at = blocks_.lower_bound({task, 0}); at != past; ++at) {
    readers.push_back(reader_of(at->second, columns));
  }
  return readers;
}

std::vector<BlockPiece> Journal::pieces(BlockRange range, std::size_t columns) const {
  std::vector<BlockPiece> pieces;
  for (Count next = range.first, past = next + range.count; next < past;) {
    const Stored& stored = std::prev(blocks_.upper_bound({range.task, next}))->second;
    const Count count = std::min(past, stored.range.first + stored.range.count) - next;
    if (stored.range.task != range.task || count <= 0) throw std::logic_error("work is missing");
    pieces.push_back({reader_of(stored, columns),
                      static_cast<std::size_t>(next - stored.range.first),
                      static_cast<std::size_t>(count)});
    next += count;
  }
  return pieces;
}

BlockReader Journal::reader_of(const Stored& stored, std::size_t columns) const {
  const auto read = [this, stored](std::size_t offset, std::span<std::byte> into) {
    file_->read(stored.offset + offset, into);
    const std::string_view bytes(reinterpret_cast<const char*>(into.data()), into.size());
    if (bytes.size() < stored.size || RecordHeader::of(stored.range, bytes).sum == stored.sum) {
      return;
    }
    throw std::system_error(std::make_error_code(std::errc::io_error),
                            fmt::format("{}: the block at byte {} has changed since it was saved",
                                        path().string(), stored.offset - sizeof(RecordHeader)));
  };
  return {read, stored.size, stored.range.count, columns};
}

void Journal::remove() {
  std::error_code ignored;
  if (is_held() && file_->is_at_its_path()) std::filesystem::remove(path(), ignored);
  is_ours_ = false;
  claim_.reset();
}

// No trajectory may count twice, so a block that overlaps another is left out.
void Journal::index(const Stored& stored) {
  const BlockRange& range = stored.range;
  if (range.count <= 0) return;
  const auto later = blocks_.lower_bound({range.task, range.first + range.count});
  if (later != blocks_.begin()) {
    const BlockRange& before = std::prev(later)->second.range;
    if (before.task == range.task && before.first + before.count > range.first) return;
  }
  blocks_.emplace(std::pair(range.task, range.first), stored);
}

}  // namespace contractlab::detail
