#include <algorithm>
#include <array>
#include <fstream>
#include <optional>
#include <stdexcept>

#include <fcntl.h>

#include "contractlab/results/hdf5/calls.hpp"

namespace contractlab::detail::h5 {
namespace {

std::optional<std::string> failed_close;

// A series is written once and read once. HDF5's cache would grow to hold them all, and be slower.
void keep_cache_small(const Object& access) {
  constexpr std::size_t kBytes = 160 << 10;
  H5AC_cache_config_t cache = {};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  call(H5Pget_mdc_config, access.id(), &cache);
  cache.set_initial_size = true;
  cache.initial_size = kBytes;
  cache.min_size = kBytes;
  cache.max_size = kBytes;
  call(H5Pset_mdc_config, access.id(), &cache);
}

// The journal's lock already guards a file being written, and a finished one never changes.
Object file_access() {
  start_library();
  Object access = own(H5Pcreate, H5P_FILE_ACCESS);
  call(H5Pset_file_locking, access.id(), false, true);
  call(H5Pset_libver_bounds, access.id(), H5F_LIBVER_V18, H5F_LIBVER_LATEST);  // with checksums
  keep_cache_small(access);
  return access;
}

}  // namespace

void note_failed_close(const std::string& cause) {
  if (!failed_close) failed_close = cause;
}

void start_saving_file_of([[maybe_unused]] const Object& object) {
#ifdef SYNC_FILE_RANGE_WRITE
  const Object file = own(H5Iget_file_id, object.id());
  const Object access = own(H5Fget_access_plist, file.id());
  if (H5Pget_driver(access.id()) != H5FD_SEC2) return;
  void* descriptor = nullptr;
  call(H5Fget_vfd_handle, file.id(), H5P_DEFAULT, &descriptor);
  sync_file_range(*static_cast<int*>(descriptor), 0, 0, SYNC_FILE_RANGE_WRITE);  // the sync reports
#endif
}

bool File::is_hdf5(const std::filesystem::path& path) {
  constexpr std::string_view kSignature = "\x89HDF";
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;  // leave a pipe unread
  std::array<char, kSignature.size()> start = {};
  std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  return std::ranges::equal(start, kSignature);
}

File File::open(const std::filesystem::path& path) {
  const Object access = file_access();
  call(H5Pset_driver, access.id(), call(checking_driver), nullptr);
  return File{call(H5Fopen, path.c_str(), H5F_ACC_RDONLY, access.id())};
}

File File::create(const std::filesystem::path& path) {
  const Object access = file_access();
  call(H5Pset_alignment, access.id(), kChunkBytes, kPageBytes);
  failed_close.reset();
  File file{call(H5Fcreate, path.c_str(), H5F_ACC_TRUNC, Object(untimed(H5P_FILE_CREATE)).id(),
                 access.id())};
  file.created_at_ = path;
  return file;
}

void File::require_no_failed_close() {
  if (failed_close) throw Error(*failed_close);
}

void File::close() {
  if (!failed_close) call(H5Fflush, id(), H5F_SCOPE_GLOBAL);
  // With anything still open, HDF5 would put off the close, and its failure, until later.
  constexpr unsigned kContents = H5F_OBJ_DATASET | H5F_OBJ_GROUP | H5F_OBJ_ATTR;
  if (!failed_close && (closer_.use_count() > 1 || call(H5Fget_obj_count, id(), kContents) > 0)) {
    throw std::logic_error("an HDF5 file was closed while in use");
  }
  closer_.reset();
  require_no_failed_close();
  if (!created_at_.empty()) append_checksums(created_at_);
}

}  // namespace contractlab::detail::h5
