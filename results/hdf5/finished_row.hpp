#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "contractlab/results/hdf5/hdf5.hpp"

namespace contractlab::detail {

// A task's statistics in an earlier result, which stand in for trajectories that it did not keep.
struct FinishedRow {
  std::filesystem::path path;
  h5::File file;
  std::string series;
  std::size_t row;

  h5::Group group() const { return file.group("series").group(series); }
};
using FinishedRows = std::map<std::size_t, FinishedRow>;  // by task

}  // namespace contractlab::detail
