#include "contractlab/results/journal/posix_file.hpp"

#include <cerrno>
#include <cstdio>
#include <mutex>
#include <set>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace contractlab::detail {
namespace {

// A child of fork() shares its parent's locks through the descriptors that it inherits, and would
// hold them after the parent has gone. So in the child, ours are made to name nothing.
class OwnDescriptors {
 public:
  static OwnDescriptors& all() {
    static auto& descriptors = *new OwnDescriptors;  // a fork may come while the process exits
    return descriptors;
  }

  int open(const char* path, int flags) {
    const std::scoped_lock lock(mutex_);
    const int descriptor = ::open(path, flags | O_CLOEXEC, 0666);
    if (descriptor >= 0) open_.insert(descriptor);
    return descriptor;
  }

  int close(int descriptor) {
    const std::scoped_lock lock(mutex_);
    open_.erase(descriptor);
    return ::close(descriptor);
  }

 private:
  OwnDescriptors() {
    pthread_atfork([] { all().mutex_.lock(); }, [] { all().mutex_.unlock(); },
                   [] { all().give_up_in_child(); });
  }

  void give_up_in_child() {
    const int nothing = ::open("/", O_PATH | O_CLOEXEC);
    for (const int descriptor : open_) dup3(nothing, descriptor, O_CLOEXEC);
    ::close(nothing);
    mutex_.unlock();
  }

  std::mutex mutex_;
  std::set<int> open_;
};

}  // namespace

void occupy_standard_descriptors() {
  int filler = 0;
  do {
    filler = open("/", O_PATH | O_CLOEXEC);
  } while (filler >= 0 && filler <= STDERR_FILENO);
  if (filler >= 0) close(filler);
}

PosixFile::PosixFile(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(OwnDescriptors::all().open(path_.c_str(), flags)) {
  if (descriptor_ < 0) fail("open");
}

PosixFile::~PosixFile() {
  if (descriptor_ >= 0) OwnDescriptors::all().close(descriptor_);
}

void PosixFile::close() {
  if (OwnDescriptors::all().close(std::exchange(descriptor_, -1)) != 0) fail("write");
}

std::size_t PosixFile::size() const {
  struct stat status = {};
  if (fstat(descriptor_, &status) != 0) fail("measure");
  return status.st_size;
}

void PosixFile::read(std::size_t offset, std::span<std::byte> into) const {
  while (!into.empty()) {
    const ssize_t got = pread(descriptor_, into.data(), into.size(), static_cast<off_t>(offset));
    if (got == 0) errno = ENODATA;
    if (got <= 0 && errno == EINTR) continue;
    if (got <= 0) fail("read");
    offset += got;
    into = into.subspan(got);
  }
}

std::string PosixFile::read(std::size_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  read(offset, std::as_writable_bytes(std::span(bytes)));
  return bytes;
}

void PosixFile::write(std::size_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t put = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (put < 0 && errno == EINTR) continue;
    if (put < 0) fail("write");
    offset += put;
    bytes.remove_prefix(put);
  }
}

void PosixFile::truncate(std::size_t size) const {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail("shorten");
}

// Some file systems cannot sync a folder, and some on clusters have no locks. Neither stops a run.
void PosixFile::sync() const {
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

void PosixFile::rename(std::filesystem::path path) {
  if (std::rename(path_.c_str(), path.c_str()) != 0) fail("rename");
  path_ = std::move(path);
}

bool PosixFile::try_lock() const {
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool PosixFile::is_at_its_path() const {
  struct stat opened = {};
  struct stat named = {};
  return fstat(descriptor_, &opened) == 0 && stat(path_.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

void PosixFile::fail(const char* action) const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(),
                          fmt::format("{}: cannot {}", path_.string(), action));
}

}  // namespace contractlab::detail
