#pragma once

// Reads the command line. Only arguments.cpp includes CLI11, which is slow to compile.

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/models/settings/human.hpp"

namespace CLI {
class App;
}

namespace contractlab::detail {

// A command declares its options here, and then calls parse(). A name with no dash is an argument
// by position, and is required. `type` stands for the value in the help.
class Arguments {
 public:
  Arguments(CLI::App& command, const std::vector<std::string>& words)
      : app_(command), words_(words) {}

  void text(const std::string& name, const char* type, const char* help,
            const std::function<void(const std::string&)>& take) const;
  template <typename Target>
  void value(const std::string& name, const char* type, const char* help, Target& target) const {
    text(name, type, help, [&target](const std::string& given) { target = given; });
  }
  template <typename Target>
  void count(const std::string& name, const char* help, Count low, Count high,
             Target& target) const {
    text(name, "N", help,
         [=, &target](const std::string& given) { target = parse_count(name, given, low, high); });
  }
  void number(const std::string& name, const char* type, const char* help, double& target) const {
    text(name, type, help, [=, &target](const auto& given) { target = parse_number(name, given); });
  }
  // An option of this kind takes one value each time that it is given.
  void values(const std::string& name, const char* type, const char* help,
              std::vector<std::string>& target) const;
  // One or more of these, with commas or spaces.
  void choices(const std::string& name, const char* help, const std::vector<std::string>& allowed,
               std::vector<std::string>& target) const;
  void flag(const std::string& name, const char* help, bool& target) const;

  void require(const std::string& name) const;
  void allow_one_of(const std::vector<std::string>& names) const;

  // Sets the targets. `footer` ends the help.
  void parse(const char* footer = "") const;

 private:
  CLI::App& app_;
  const std::vector<std::string>& words_;
};

struct Command {
  const char* name;
  const char* summary;
  int (*run)(const Arguments&, const Kinds&);
};

// Runs the command that is named, and returns its exit status. Bad usage is an InputError.
int execute(std::span<const Command> commands, const std::vector<std::string>& words,
            const Kinds& kinds);

}  // namespace contractlab::detail
