#include "contractlab/results/service/versions.hpp"

#include <array>
#include <ctime>

#include <boost/version.hpp>
#include <fmt/chrono.h>
#include <hwy/highway.h>
#include <muParserDef.h>
#include <tbb/version.h>
#include <unistd.h>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/results/hdf5/hdf5.hpp"

namespace contractlab::detail {

std::string program_version() { return CONTRACTLAB_VERSION; }

NamedTexts build_versions() {
  std::array<char, 64> libc = {};
#ifdef _CS_GNU_LIBC_VERSION
  confstr(_CS_GNU_LIBC_VERSION, libc.data(), libc.size());
#endif
  return {{"contractlab", program_version()},
          {"compiler", CONTRACTLAB_COMPILER},
          {"libc", libc.data()},
          {"boost", fmt::format("{}.{}", BOOST_VERSION / 100000, BOOST_VERSION / 100 % 1000)},
          {"hdf5", h5::library_version()},
          {"highway", fmt::format("{}.{}.{}", HWY_MAJOR, HWY_MINOR, HWY_PATCH)},
          {"muparser", mu::ParserVersion},
          {"tbb", fmt::format("{}.{}", TBB_VERSION_MAJOR, TBB_VERSION_MINOR)}};
}

NamedTexts circumstances(int threads, double seconds) {
  std::array<char, 256> host = {};
  gethostname(host.data(), host.size() - 1);
  return {{"finished", fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)))},
          {"host", host.data()},
          {"simd", chosen_simd_target()},
          {"threads", std::to_string(threads)},
          {"seconds", fmt::format("{:.3f}", seconds)}};
}

}  // namespace contractlab::detail
