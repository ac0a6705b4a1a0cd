#include "contractlab/models/distributions/cut_off.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "contractlab/models/distributions/normal.hpp"
#include "contractlab/models/settings/amounts.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

// Below a half, so that the half of a normal whose mean is 0 or 1 passes.
constexpr double kLeastKept = 0.45;

bool is_truncated(const Parameters& normal) {
  return normal.has("truncated") ? normal.flag("truncated", true) : !normal.max_price();
}

void find_normals(const Parameters& table, std::vector<Parameters>& found) {
  if (table.has("weight") && canonical_text(table.setting("weight")) == "0") return;
  if (table.written_kind() == "normal" && is_truncated(table)) found.push_back(table);
  for (const Parameters& inner : table.inner_tables()) find_normals(inner, found);
}

std::vector<Parameters> normals_in(Parameters market) {
  if (market.has("max_price")) market.set_max_price(market.number("max_price"));
  std::vector<Parameters> found;
  find_normals(market, found);
  return found;
}

struct CutNormal {
  double mean = 0;
  double sd = 0;
  double top = 1;
  double kept = 1;
  Count instances = 0;
};

}  // namespace

bool CutOffWarnings::has_truncated(const Parameters& market) { return !normals_in(market).empty(); }

void CutOffWarnings::check(const std::vector<Parameters>& instances) {
  std::map<std::string, CutNormal> worst;  // by place
  for (const Parameters& market : instances) {
    for (const Parameters& normal : normals_in(market)) {
      const double top = top_amount(normal);
      const double mean = normal.number("mean");
      const double sd = normal.number("sd");
      const double kept = normal_share_kept(mean / top, sd / top);
      if (!(sd > 0 && kept < kLeastKept)) continue;
      CutNormal& cut = worst[normal.place_of("")];
      if (kept < cut.kept) cut = {mean, sd, top, kept, cut.instances};
      ++cut.instances;
    }
  }
  for (const auto& [place, cut] : worst) {
    if (!named_.insert(place).second) continue;
    tell(warnings_,
         fmt::format(
             "{}: {}only {}% of a normal with mean {} and sd {} lies in [0, {}], and the rest "
             "is cut off; {}",
             place,
             instances.size() > 1
                 ? fmt::format("in {} of the first {} instances most is lost, and at worst ",
                               cut.instances, instances.size())
                 : "",
             human_number(100 * cut.kept, 2), human_number(cut.mean, 4), human_number(cut.sd, 4),
             cut.top,
             cut.top == 1 ? "give mean and sd as shares of the highest price, or set max_price"
                          : "give mean and sd in the units of max_price"));
  }
}

}  // namespace contractlab::detail
