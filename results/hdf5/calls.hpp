// What the wrapper's sources share of HDF5's own interface.
#pragma once

#include <string>
#include <vector>

#include <hdf5.h>

#include "contractlab/results/hdf5/hdf5.hpp"
#include "contractlab/results/hdf5/page_checksums.hpp"

namespace contractlab::detail::h5 {

using Extent = std::vector<hsize_t>;

// A stream's chunks fill whole pages, so that damage to one of them costs nothing else.
constexpr hsize_t kChunkBytes = 16 * kPageBytes;

void start_library();
// The innermost message, or the system's own words where it quotes them.
std::string last_error();
// A destructor cannot throw, so its failure waits for File::close.
void note_failed_close(const std::string& cause);
// Has the disk begin on what was written so far, which shortens the wait when the file is synced.
void start_saving_file_of(const Object& object);

// A read-only file driver that hands HDF5 nothing from a damaged page. It takes no lock, and shares
// nothing with a file that h5py has open in the same library. Negative if HDF5 refuses it.
hid_t checking_driver();

// Calls into the library, which signals failure with a negative result.
template <typename Call, typename... Arguments>
auto call(Call function, Arguments... arguments) {
  start_library();
  const auto result = function(arguments...);
  if (result < 0) throw Error(last_error());
  return result;
}

template <typename Call, typename... Arguments>
Object own(Call function, Arguments... arguments) {
  return Object(call(function, arguments...));
}

// Without times, which would differ between two equal runs.
hid_t untimed(hid_t property_class);
// For the one thread that writes, which asks for the same few again and again.
Object space_of(const Shape& shape);
void write_attribute(const Object& owner, const char* name, hid_t type, hid_t space,
                     const void* data);

}  // namespace contractlab::detail::h5
