// Each rank loads the user's policies by itself, and must not pool the work of different ones.
#pragma once

#include <map>
#include <string>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// What rank 0 sends with the job: the study's identity, and a digest of how each of the user's
// sellers plays a few trajectories at its shortest horizon.
std::string describe_for_ranks(const Study& study, const Stop& stop);

// Throws an InputError if this rank's study is not that one.
void check_against_rank_0(const std::string& described, const Study& study, const Stop& stop);

// By series, a digest of one trajectory of the user's first few sellers, if that is quick to play.
// It refuses a seller who does not repeat it.
std::map<std::string, std::string> digest_quick_plays(const Study& study);

}  // namespace contractlab::detail
