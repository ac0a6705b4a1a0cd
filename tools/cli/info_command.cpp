#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/engine/mpi/network.hpp"
#include "contractlab/engine/parallel/cores.hpp"
#include "contractlab/engine/study/study_file.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/service/versions.hpp"
#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/service.hpp"

namespace contractlab::detail {
namespace {

template <typename KindList>
void print_kinds(const char* title, const KindList& kinds) {
  std::vector<std::vector<std::string>> rows;
  rows.reserve(kinds.size());
  for (const auto& kind : kinds) {
    rows.push_back({kind.name, kind.keys.empty() ? kind.summary
                                                 : fmt::format("{} ({})", kind.summary,
                                                               fmt::join(kind.keys, ", "))});
  }
  fmt::print("\n{}\n{}", title, text_table(rows, 2));
}

}  // namespace

int info_command(const Arguments& given, const Kinds& kinds) {
  given.parse();
  std::vector<std::vector<std::string>> rows = {
      {"SIMD available", fmt::format("{}", fmt::join(simd_targets(), " "))},
      {"SIMD chosen", chosen_simd_target()},
      {"threads", std::to_string(default_threads())},
      {"MPI", mpi_version().value_or("not in this build")},
      {"result format", std::to_string(kFormatVersion)},
      {"stream version", std::to_string(kStreamVersion)},
      {"maths fingerprint", maths_fingerprint()}};
  for (const auto& [name, number] : build_versions()) {
    if (name != "contractlab") rows.push_back({name, number});
  }
  fmt::print("contractlab {}\n{}", version(), text_table(rows, 2));

  SampleLibrary samples({}, {}, {});
  print_kinds("Algorithms", kinds.algorithms.kinds());
  print_kinds("Buyers", kinds.buyers.kinds());
  print_kinds("Distributions", with_readers_kinds(kinds, samples).distributions.kinds());
  return kSuccess;
}

}  // namespace contractlab::detail
