#include "contractlab/engine/parallel/first_trajectory.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace contractlab::detail {
namespace {

constexpr double kBlank = std::numeric_limits<double>::quiet_NaN();

}  // namespace

CheckpointMenus::CheckpointMenus(std::vector<Count> checkpoints, int offers)
    : checkpoints_(std::move(checkpoints)),
      offers_(offers),
      contracts_(checkpoints_.size() * offers_, kBlank) {}

void CheckpointMenus::add(const OfferSpan& span) {
  for (; next_ < checkpoints_.size() && checkpoints_[next_] <= span.until; ++next_) {
    if (span.contracts.size() > offers_) continue;
    std::ranges::copy(span.contracts, &contracts_[next_ * offers_]);
  }
  if (next_ < checkpoints_.size()) next_wanted_ = checkpoints_[next_];
}

std::vector<double> FirstTrajectory::pack(std::span<const double> offered,
                                          std::span<const double> histogram) {
  std::vector<double> packed(2 + offered.size() + histogram.size(), kBlank);
  packed[1] = static_cast<double>(offered.size());
  std::ranges::copy(histogram, std::ranges::copy(offered, packed.begin() + 2).out);
  return packed;
}

FirstTrajectory FirstTrajectory::unpack(std::span<const double> packed) {
  if (packed.size() < 2 || !std::isnan(packed[0])) return {{}, {packed.begin(), packed.end()}};
  const std::span<const double> rest = packed.subspan(2);
  if (!(packed[1] >= 0 && packed[1] <= static_cast<double>(rest.size()))) {
    throw std::runtime_error("a saved block is too short");
  }
  const auto middle = rest.begin() + static_cast<std::ptrdiff_t>(packed[1]);
  return {{rest.begin(), middle}, {middle, rest.end()}};
}

}  // namespace contractlab::detail
