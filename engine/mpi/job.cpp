#include "contractlab/engine/mpi/job.hpp"

#include <nlohmann/json.hpp>

namespace contractlab::detail {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Candidate, instance, shares)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Search, candidates, seed, is_round, chosen)

std::string encode_job(const Study& study, const std::string& check) {
  nlohmann::json job = {{"text", study.text},
                        {"has_old_defaults", study.has_old_defaults},
                        {"check", check},
                        {"seed", study.seed},
                        {"trajectories", study.trajectories},
                        {"samples", nlohmann::json::array()}};
  for (const StoredSamples& data : study.samples) {
    job["samples"].push_back({data.request, data.file, data.counts, data.range.low, data.range.high,
                              data.edges, data.values, data.columns});
  }
  if (study.search) job["search"] = *study.search;
  return job.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

RankJob decode_job(const std::string& job) {
  const auto fields = nlohmann::json::parse(job);
  StudySource source = {fields.at("text"),
                        {},
                        fields.at("seed").get<std::uint64_t>(),
                        fields.at("trajectories").get<Count>()};
  source.has_old_defaults = fields.at("has_old_defaults");
  for (const auto& data : fields.at("samples")) {
    source.samples.push_back({data.at(0),
                              data.at(1),
                              data.at(2),
                              {data.at(3), data.at(4)},
                              data.at(5),
                              data.at(6),
                              data.at(7)});
  }
  if (fields.contains("search")) source.search = fields.at("search").get<Search>();
  return {source, fields.at("check")};
}

}  // namespace contractlab::detail
