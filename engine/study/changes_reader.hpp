#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

struct LaterTypes {
  double at;  // a share of the horizon
  std::shared_ptr<const Distribution> types;
};

using TypesReader = std::function<std::shared_ptr<const Distribution>(const Parameters& table)>;

// The stated changes or the drift of a [market] table, in order. A family has already turned any
// redraws into stated changes. If there are none, the key goes, so it is the same market as
// without.
std::vector<LaterTypes> read_changes(const Parameters& market,
                                     const std::shared_ptr<const Distribution>& first,
                                     const TypesReader& read_types);

// How often its types are drawn afresh, if its changes have that form.
std::optional<Count> read_redraws(const Parameters& market);

}  // namespace contractlab::detail
