#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

// A number of trajectories, with the series that they belong to.
class SeriesCount {
 public:
  void add(const std::string& series, Count trajectories);
  Count total() const { return total_; }
  // "2000 trajectories of 'tlvo' and 'tlfo'".
  std::string text() const;

 private:
  Count total_ = 0;
  std::vector<std::string> names_;
};

// What becomes of one file's trajectories.
struct Tally {
  SeriesCount reused;
  SeriesCount reused_as_statistics;
  std::map<std::string, SeriesCount> passed_over;  // by reason; the run has them all the same
  std::map<std::string, SeriesCount> dropped;      // by reason; the run will not have them
  std::optional<std::string> obstacle;             // to the whole file
  bool keeps_trajectories = false;

  bool gives_anything() const { return reused.total() + reused_as_statistics.total() > 0; }
  std::vector<std::string> lines() const;
  // All that would be lost if the run's output took this file's place.
  std::vector<std::string> losses() const;
};

}  // namespace contractlab::detail
