#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace contractlab::detail {

// Fills the place of a closed standard input, output or error, so that no file of ours takes it and
// receives what is printed. Reading and writing there fail as before.
void occupy_standard_descriptors();

// A file that is read and written at given offsets, from any thread. Failures throw
// std::system_error, with the path in the message. A child of fork() cannot use it.
class PosixFile {
 public:
  PosixFile(std::filesystem::path path, int flags);
  PosixFile(const PosixFile&) = delete;
  PosixFile& operator=(const PosixFile&) = delete;
  ~PosixFile();

  const std::filesystem::path& path() const { return path_; }
  std::size_t size() const;
  void read(std::size_t offset, std::span<std::byte> into) const;
  std::string read(std::size_t offset, std::size_t count) const;
  void write(std::size_t offset, std::string_view bytes) const;
  void truncate(std::size_t size) const;
  void sync() const;
  void rename(std::filesystem::path path);
  // A network file system may report a failed write only now. The destructor ignores that.
  void close();

  // False if another process holds the lock, which ends with that process however it dies. True
  // where the file system has no locks.
  bool try_lock() const;
  // False once the path has been removed or names another file.
  bool is_at_its_path() const;

 private:
  [[noreturn]] void fail(const char* action) const;

  std::filesystem::path path_;
  int descriptor_;
};

}  // namespace contractlab::detail
