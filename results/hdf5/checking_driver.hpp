#pragma once

#include <cstdint>

namespace contractlab::detail::h5 {

// A read-only file driver that hands HDF5 nothing from a damaged page. It takes no lock, and shares
// nothing with a file that h5py has open in the same library. Negative if HDF5 refuses it.
std::int64_t checking_driver();

}  // namespace contractlab::detail::h5
