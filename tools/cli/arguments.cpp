#include "contractlab/tools/cli/arguments.hpp"

#include <algorithm>
#include <cstdio>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/tools/cli/console.hpp"
#include "contractlab/tools/service.hpp"

namespace contractlab::detail {
namespace {

// Or else `--format svg a.h5` would take the file for a format.
CLI::Option* one_at_a_time(CLI::Option* option) {
  return option->nonpositional() ? option->allow_extra_args(false) : option;
}

// `--format png svg a.h5` as `--format png,svg a.h5`.
std::vector<std::string> join_choices(CLI::App& command, const std::vector<std::string>& given) {
  std::vector<std::string> words;
  for (std::size_t i = 0; i < given.size(); ++i) {
    const std::string& word = given[i];
    words.push_back(word);
    if (!word.starts_with("--")) continue;
    CLI::Option* option = command.get_option_no_throw(word.substr(0, word.find('=')));
    if (option == nullptr || option->get_delimiter() != ',') continue;
    if (word.find('=') == std::string::npos && i + 1 < given.size()) words.push_back(given[++i]);
    const auto is_choice = [&](const std::string& next) {
      return (*option->get_validator())(next.substr(0, next.find(','))).empty();
    };
    while (i + 1 < given.size() && is_choice(given[i + 1])) {
      words.back().append(",").append(given[++i]);
    }
  }
  return words;
}

// CLI11 would only list it, and not even that if something else is then missing.
void refuse_unknown_option(const CLI::App& app) {
  for (const CLI::App* command : app.get_subcommands()) refuse_unknown_option(*command);
  std::vector<std::string> known;
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  for (const std::string& word : app.remaining()) {
    if (word == "--") return;
    if (word.size() < 2 || word[0] != '-') continue;
    const std::string name = word.substr(0, word.find('='));
    throw InputError(fmt::format("unknown option {}; {}", quote(name), suggest(name, known)));
  }
}

}  // namespace

void Arguments::text(const std::string& name, const char* type, const char* help,
                     const std::function<void(const std::string&)>& take) const {
  app_.add_option_function<std::string>(name, take, help)
      ->type_name(type)
      ->required(!name.starts_with('-'));
}

void Arguments::values(const std::string& name, const char* type, const char* help,
                       std::vector<std::string>& target) const {
  one_at_a_time(app_.add_option(name, target, help))
      ->type_name(type)
      ->required(!name.starts_with('-'));
}

void Arguments::choices(const std::string& name, const char* help,
                        const std::vector<std::string>& allowed,
                        std::vector<std::string>& target) const {
  one_at_a_time(app_.add_option(name, target, help))
      ->delimiter(',')
      ->transform(CLI::IsMember(allowed, CLI::ignore_case));
}

void Arguments::flag(const std::string& name, const char* help, bool& target) const {
  app_.add_flag(name, target, help);
}

void Arguments::require(const std::string& name) const { app_.get_option(name)->required(); }

void Arguments::allow_one_of(const std::vector<std::string>& names) const {
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) app_.get_option(names[i])->excludes(names[j]);
  }
}

void Arguments::parse(const char* footer) const {
  app_.footer(footer);
  const std::vector<std::string> words = join_choices(app_, words_);
  app_.get_parent()->parse(std::vector(words.rbegin(), words.rend()));
}

int execute(std::span<const Command> commands, const std::vector<std::string>& words,
            const Kinds& kinds) {
  CLI::App app("Monte Carlo studies of online contract selection", "contractlab");
  app.set_version_flag("--version", "contractlab " + version());
  app.require_subcommand(0, 1);
  app.footer(
      "Start with: contractlab run study.toml -o out.h5\n"
      "Exit status: 0 success, 2 bad usage or input, 1 other failure, 75 time limit, 128 + "
      "signal.");
  std::vector<std::string> names;
  for (const Command& command : commands) {
    app.add_subcommand(names.emplace_back(command.name), command.summary);
  }
  const auto named = std::ranges::find_if(words, [](const auto& word) { return word[0] != '-'; });
  try {
    if (named == words.end()) {
      app.parse(std::vector(words.rbegin(), words.rend()));
      std::fputs(app.help().c_str(), stderr);
      return kBadInput;
    }
    for (const Command& command : commands) {
      if (command.name == *named) return command.run({*app.get_subcommand(*named), words}, kinds);
    }
    throw InputError(fmt::format("unknown command {}; {}", quote(*named), suggest(*named, names)));
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    refuse_unknown_option(app);
    throw InputError(fmt::format("{}; see --help", error.what()));
  }
}

}  // namespace contractlab::detail
