// A Python function as a kind of seller, whose study keys are its parameters.

#include <set>
#include <utility>
#include <vector>

#include <pybind11/stl.h>

#include "contractlab/tools/python/binding/python_policy.hpp"
#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

using detail::Setting;

// It lands in the series' description, and no parameter can have this name.
constexpr const char* kDigestKey = "python-source";

// A series' description has its numbers as doubles, and must tell any two apart.
bool has_inexact_integer(const Setting& value) {
  constexpr Count kExact = Count{1} << 53U;
  bool found = value.integer && (*value.integer > kExact || *value.integer < -kExact);
  for (const auto& item : value.items) found = found || has_inexact_integer(*item);
  for (const auto& [key, item] : value.keys) found = found || has_inexact_integer(*item);
  return found;
}

struct Signature {
  std::set<std::string> reserved;  // the table's keys that are not the policy's
  std::vector<std::string> required;
  std::shared_ptr<const Setting> defaults;

  // Defaults are written into the table, so that leaving one out and spelling it out are one study.
  Setting read(const Parameters& table) const {
    for (const std::string& key : required) {
      if (!table.has(key)) table.fail(key, "is required but missing");
    }
    table.setting().keys.merge(detail::deep_copy(*defaults)->keys);
    Setting given;
    for (const auto& [key, value] : table.setting().keys) {
      if (key == kDigestKey || reserved.contains(key)) continue;
      given.keys[key] = detail::deep_copy(*value);
      if (has_inexact_integer(*value)) {
        table.fail(key, "a policy takes whole numbers up to 2^53; write a larger one as text");
      }
    }
    return given;
  }
};

Algorithms::Kind kind_of(PolicyHandle handle) {
  const py::handle policy = handle.object;
  handle.source_code =
      std::make_shared<std::string>(policy.attr("source_code").cast<std::string>());
  const AlgorithmMaker make = policy.attr("compiled").is_none() ? interpreted_algorithms(handle)
                                                                : compiled_algorithms(handle);
  const Signature signature = {policy.attr("reserved").cast<std::set<std::string>>(),
                               policy.attr("required").cast<std::vector<std::string>>(),
                               to_setting(policy.attr("defaults"))};
  const std::shared_ptr<const Setting> digest = to_setting(policy.attr("digest"));
  return {policy.attr("name").cast<std::string>(), policy.attr("summary").cast<std::string>(),
          policy.attr("keys").cast<std::vector<std::string>>(),
          [make, signature, digest](const Parameters& table) {
            Setting keys = signature.read(table);
            table.setting().keys[kDigestKey] = detail::deep_copy(*digest);
            return make(std::move(keys));
          },
          policy.attr("takes_any_key").cast<bool>()};
}

}  // namespace

Kinds Policies::all_kinds() const {
  Kinds all = builtin_kinds();
  for (const py::handle policy : kinds) all.algorithms.add(kind_of({tasks, policy, failures}));
  return all;
}

}  // namespace contractlab::python
