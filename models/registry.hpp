#pragma once

// Finds a kind by the name that a study gives it.

#include <algorithm>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/models/parameters.hpp"

namespace contractlab {

// The kinds of one thing (distributions, buyers or algorithms) that a study file may name.
// `Context` is whatever else a kind is handed when it is made.
template <typename Product, typename... Context>
class Registry {
 public:
  struct Kind {
    std::string name;  // lower-case letters, digits, '-' and '_'
    std::string summary;
    std::vector<std::string> keys;
    std::function<std::shared_ptr<const Product>(const Parameters&, const Context&...)> make;
    bool takes_any_key = false;
  };

  // A user's kind takes the place of a built-in one of the same name.
  void add(Kind kind) {
    if (std::erase(builtin_, kind.name) > 0) kinds_.erase(find(kind.name));
    const bool plain =
        kind.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string::npos;
    if (kind.name.empty() || !plain || has(kind.name)) {
      throw std::invalid_argument("the kind's name '" + kind.name + "' is taken or not lower case");
    }
    kinds_.push_back(std::move(kind));
  }

  // For contractlab's own use: the kinds so far are its own, and any later ones are a user's.
  void mark_builtin() {
    for (const Kind& kind : kinds_) builtin_.push_back(kind.name);
  }
  void add_builtin(Kind kind) {
    add(std::move(kind));
    builtin_.push_back(kinds_.back().name);
  }
  bool is_builtin(const std::string& name) const { return std::ranges::count(builtin_, name) > 0; }

  bool has(const std::string& name) const { return find(name) != kinds_.end(); }
  const std::vector<Kind>& kinds() const { return kinds_; }

  // Makes the kind that `table` names. `other_keys` are those that the caller reads itself.
  std::shared_ptr<const Product> make(const Parameters& table, const Context&... context,
                                      std::vector<std::string> other_keys = {}) const {
    std::vector<std::string> names;
    for (const Kind& kind : kinds_) names.push_back(kind.name);
    other_keys.emplace_back("kind");
    // Without a kind, any kind's keys may be meant; a key of none is likely "kind" misspelled.
    const auto named = table.has("kind") ? find(table.choice("kind", names)) : kinds_.end();
    for (auto kind = kinds_.begin(); kind != kinds_.end(); ++kind) {
      if (named != kinds_.end() && kind != named) continue;
      other_keys.insert(other_keys.end(), kind->keys.begin(), kind->keys.end());
    }
    if (named == kinds_.end() || !named->takes_any_key) table.allow_only(other_keys);
    return find(table.choice("kind", names))->make(table, context...);
  }

 private:
  auto find(const std::string& name) const { return std::ranges::find(kinds_, name, &Kind::name); }

  std::vector<Kind> kinds_;
  std::vector<std::string> builtin_;
};

}  // namespace contractlab
