#include "contractlab/algorithms/oracle/oracle.hpp"

#include <numeric>
#include <utility>
#include <variant>

#include "contractlab/algorithms/oracle/contenders.hpp"
#include "contractlab/algorithms/oracle/oracle_kernel.hpp"

namespace contractlab::detail {

struct OracleMemory {
  std::optional<Workspace<std::int32_t>> narrow;
  std::optional<Workspace<std::int64_t>> wide;
  std::optional<Workspace<double>> real;
  // Where the latest query was solved, and with what tolerance.
  std::variant<Workspace<std::int32_t>*, Workspace<std::int64_t>*, Workspace<double>*> latest;
  double tolerance = 0;
};

namespace {

template <typename Score>
Workspace<Score>& ready(std::optional<Workspace<Score>>& work, const Estimator& estimator,
                        OracleMemory& memory) {
  if (!work) work.emplace(estimator);
  memory.latest = &*work;
  return *work;
}

template <typename Ask>
bool search(OracleMemory& memory, int offers, const Bundle& leader, Ask ask) {
  return std::visit(
      [&](auto* work) { return ask(ContenderSearch(*work, offers, leader, memory.tolerance)); },
      memory.latest);
}

// Whole scores take the narrowest type that holds them exactly, which never changes the answer.
void solve(const Estimator& estimator, OracleQuery query, OracleMemory& memory, Bundle& answer) {
  const Count buyers = std::reduce(query.counts.begin(), query.counts.end()) +
                       std::reduce(query.arrivals.begin(), query.arrivals.end());
  const double largest = estimator.largest_weight * static_cast<double>(buyers);
  const bool scalar = uses_scalar_twins();
  memory.tolerance = query.tolerance = tie_tolerance(estimator, buyers);

  if (estimator.whole && (scalar || largest >= 0x1p52)) {
    solve_scalar(estimator, query, ready(memory.wide, estimator, memory), answer);
  } else if (scalar) {
    solve_scalar(estimator, query, ready(memory.real, estimator, memory), answer);
  } else if (estimator.whole && largest < 0x1p30) {
    solve_vector(estimator, query, ready(memory.narrow, estimator, memory), answer);
  } else {
    solve_vector(estimator, query, ready(memory.real, estimator, memory), answer);
  }
}

}  // namespace

Oracle::Oracle(std::shared_ptr<const Estimator> estimator)
    : estimator_(std::move(estimator)), memory_(std::make_unique<OracleMemory>()) {
  answer_.reserve(estimator_->offers);
}
Oracle::Oracle(Oracle&& other) noexcept = default;
Oracle::~Oracle() = default;

const Bundle& Oracle::best(std::span<const Count> counts) {
  solve(*estimator_, {counts, {}, {}}, *memory_, answer_);
  return answer_;
}

bool Oracle::list_contenders(std::span<const Count> counts, std::span<const Count> arrivals,
                             const Bundle& leader, std::span<const double> leader_weights,
                             std::size_t most, BundleList& found) {
  solve(*estimator_, {counts, arrivals, leader_weights}, *memory_, answer_);
  return search(*memory_, estimator_->offers, leader,
                [&](auto contenders) { return contenders.list(most, found); });
}

bool Oracle::contenders_earn_alike(const Bundle& leader, const BundleValues& values,
                                   double tolerance) {
  return search(*memory_, estimator_->offers, leader,
                [&](auto contenders) { return contenders.earn_alike(values, tolerance); });
}

}  // namespace contractlab::detail
