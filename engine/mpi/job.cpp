#include "contractlab/engine/mpi/job.hpp"

#include <nlohmann/json.hpp>

namespace contractlab {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Interval, low, high)
}

namespace contractlab::detail {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StoredSamples, request, file, counts, range, edges, values,
                                   columns)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Candidate, instance, shares)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Search, candidates, seed, is_round, chosen)

std::string encode_job(const Study& study, const std::string& check) {
  nlohmann::json job = {{"text", study.text},
                        {"has_old_defaults", study.has_old_defaults},
                        {"check", check},
                        {"seed", study.seed},
                        {"trajectories", study.trajectories},
                        {"samples", study.samples}};
  if (study.search) job["search"] = *study.search;
  return job.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

RankJob decode_job(const std::string& job) {
  const auto fields = nlohmann::json::parse(job);
  StudySource source = {fields.at("text"), fields.at("samples"),
                        fields.at("seed").get<std::uint64_t>(),
                        fields.at("trajectories").get<Count>()};
  source.has_old_defaults = fields.at("has_old_defaults");
  if (fields.contains("search")) source.search = fields.at("search").get<Search>();
  return {source, fields.at("check")};
}

}  // namespace contractlab::detail
