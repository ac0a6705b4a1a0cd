
#include <algorithm>
#include <exception>
#include <limits>

#include "contractlab/results/hdf5/calls.hpp"

namespace contractlab::detail::h5 {
namespace {

struct DriverFile : H5FD_t {
  explicit DriverFile(const char* path) : H5FD_t{}, contents(path) {}

  CheckedFile contents;
  haddr_t end_of_addresses = 0;
};

// No exception may pass through HDF5, so its words go on the library's stack of errors.
template <typename Work>
herr_t reporting_failure(Work work) {
  try {
    work();
    return 0;
  } catch (const std::exception& error) {
    H5Epush2(H5E_DEFAULT, __FILE__, "driver", __LINE__, H5E_ERR_CLS, H5E_IO, H5E_READERROR, "%s",
             error.what());
    return -1;
  }
}

H5FD_t* open_checked(const char* path, unsigned /*flags*/, hid_t /*access*/, haddr_t /*most*/) {
  H5FD_t* file = nullptr;
  reporting_failure([&] { file = new DriverFile(path); });
  return file;
}

// HDF5 guesses the size of an object's header, and may read on into a neighbour whose damage does
// not matter here. Past its first bytes, which give its size, a header has a checksum of its own.
herr_t read_checked(H5FD_t* file, H5FD_mem_t type, hid_t /*transfer*/, haddr_t offset,
                    std::size_t count, void* into) {
  constexpr std::size_t kStartOfHeader = 40;
  return reporting_failure([&] {
    CheckedFile& contents = static_cast<DriverFile*>(file)->contents;
    contents.check(offset, type == H5FD_MEM_OHDR ? std::min(count, kStartOfHeader) : count);
    contents.read(offset, {static_cast<std::byte*>(into), count});
  });
}

H5FD_class_t driver_class() {
  H5FD_class_t driver = {};
#ifdef H5FD_CLASS_VERSION
  driver.version = H5FD_CLASS_VERSION;
  driver.value = 417;  // 256 to 511 are free for private drivers
#endif
  driver.name = "contractlab";
  driver.maxaddr = std::numeric_limits<std::int64_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  driver.open = open_checked;
  driver.read = read_checked;
  driver.write = [](H5FD_t*, H5FD_mem_t, hid_t, haddr_t, std::size_t, const void*) { return -1; };
  driver.close = [](H5FD_t* file) {
    delete static_cast<DriverFile*>(file);
    return 0;
  };
  driver.query = [](const H5FD_t*, unsigned long* features) {
    *features = H5FD_FEAT_DATA_SIEVE;  // or each number of a column would be a read of its own
    return 0;
  };
  driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) -> haddr_t {
    return static_cast<const DriverFile*>(file)->contents.size();
  };
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) {
    return static_cast<const DriverFile*>(file)->end_of_addresses;
  };
  driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t end) {
    static_cast<DriverFile*>(file)->end_of_addresses = end;
    return 0;
  };
  return driver;
}

}  // namespace

hid_t checking_driver() {
  static const H5FD_class_t driver = driver_class();
  static const hid_t id = H5FDregister(&driver);
  return id;
}

}  // namespace contractlab::detail::h5
