#include "contractlab/tools/cli/drawing.hpp"

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <system_error>

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "contractlab/tools/cli/console.hpp"

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;

class TemporaryFolder {
 public:
  TemporaryFolder() {
    std::string pattern = (fs::temp_directory_path() / "contractlab-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) {
      throw std::system_error(errno, std::generic_category(), "cannot make a temporary folder");
    }
    path_ = pattern;
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  fs::path add(const fs::path& name, std::string_view text) const {
    fs::path path = path_ / name;
    fs::create_directories(path.parent_path());
    if (!(std::ofstream(path) << text << std::flush)) {
      throw std::runtime_error("cannot write " + path.string());
    }
    return path;
  }

 private:
  fs::path path_;
};

// Runs a program, whose arguments no shell expands, and returns its exit status.
int spawn(std::vector<std::string> arguments) {
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = arguments[i].data();
  pid_t child = 0;
  const int failed = posix_spawnp(&child, pointers[0], nullptr, nullptr, pointers.data(), environ);
  int status = 0;
  if (failed != 0 || waitpid(child, &status, 0) < 0) return kFailure;
  return WIFSIGNALED(status) ? kSignalled + WTERMSIG(status) : WEXITSTATUS(status);
}

}  // namespace

int draw_in_python(const std::string& module, const std::string& option, const std::string& json,
                   const std::vector<std::string>& others) {
  constexpr int kNoPython = 127;
  constexpr const char* kModules = "h5py>=3.6, matplotlib>=3.6, numpy>=1.22";  // as pyproject.toml
  const TemporaryFolder scratch;
  for (const PythonFile& file : python_files()) scratch.add(file.name, file.text);
  const fs::path script = scratch.add(
      "plot.py",
      fmt::format("from contractlab.{} import main\nraise SystemExit(main())\n", module));
  std::vector<std::string> arguments = {"/bin/sh", script.parent_path() / "with-python", kModules,
                                        script,
                                        option + "=" + scratch.add("given.json", json).string()};
  arguments.insert(arguments.end(), others.begin(), others.end());
  if (const int status = spawn(arguments); status != kNoPython) return status;
  throw std::runtime_error(fmt::format(
      "found no Python of 3.10 or later with {}; install them (on Debian: sudo apt-get install "
      "python3-h5py python3-numpy python3-matplotlib), or name an interpreter in "
      "CONTRACTLAB_PYTHON",
      kModules));
}

}  // namespace contractlab::detail
