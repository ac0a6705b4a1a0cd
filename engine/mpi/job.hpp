#pragma once

#include <string>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// A study as rank 0 sends it to the others, so that they need none of its files.
struct RankJob {
  StudySource source;
  std::string check;  // by which they can tell that they have read the same study
};

std::string encode_job(const Study& study, const std::string& check);
RankJob decode_job(const std::string& job);

}  // namespace contractlab::detail
