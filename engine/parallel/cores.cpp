#include "contractlab/engine/parallel/cores.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <locale>
#include <string>

#include <sched.h>
#include <unistd.h>

#include "contractlab/engine/parallel/launcher.hpp"

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;

// The host program's locale may take a space for a separator of thousands.
std::ifstream open_numbers(const fs::path& path) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  return file;
}

// Version 2 writes "QUOTA PERIOD" or "max PERIOD"; version 1 has two files, and -1 for no quota.
std::optional<double> quota_in(const fs::path& group) {
  double quota = 0;
  double period = 0;
  if (!(open_numbers(group / "cpu.max") >> quota >> period)) {
    open_numbers(group / "cpu.cfs_quota_us") >> quota;
    open_numbers(group / "cpu.cfs_period_us") >> period;
  }
  if (quota > 0 && period > 0) return quota / period;
  return {};
}

}  // namespace

std::optional<double> cpu_quota(const fs::path& root) {
  std::optional<double> tightest;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(memberships, id, ':') &&
                                          std::getline(memberships, controllers, ':') &&
                                          std::getline(memberships, path);) {
    const bool limits_cpu = controllers == "cpu" || controllers.starts_with("cpu,") ||
                            controllers.ends_with(",cpu") || controllers.empty();
    if (!limits_cpu) continue;
    const fs::path mount = root / "sys/fs/cgroup" / (controllers.empty() ? "" : "cpu");
    for (fs::path group = fs::path(path).relative_path();; group = group.parent_path()) {
      if (const auto quota = quota_in(mount / group)) {
        tightest = std::min(*quota, tightest.value_or(*quota));
      }
      if (group.empty()) break;
    }
  }
  return tightest;
}

std::vector<int> allowed_cores() {
  std::array<cpu_set_t, 8> mask = {};  // Linux has at most 8192
  std::vector<int> allowed(mask.size() * CPU_SETSIZE);
  const bool is_known = sched_getaffinity(0, sizeof mask, mask.data()) == 0;
  const auto online = static_cast<std::size_t>(sysconf(_SC_NPROCESSORS_ONLN));
  for (std::size_t core = 0; core < allowed.size(); ++core) {
    allowed[core] = is_known ? CPU_ISSET_S(core, sizeof mask, mask.data()) : core < online;
  }
  return allowed;
}

int shared_threads(const std::vector<int>& allowed, const std::vector<int>& users, int neighbours,
                   std::optional<double> quota) {
  double cores = 1e-9;  // so that three thirds make one
  for (std::size_t core = 0; core < allowed.size(); ++core) {
    if (allowed[core] != 0) cores += 1.0 / users[core];
  }
  if (quota) cores = std::min(cores, std::ceil(*quota / neighbours));
  return std::max(1, static_cast<int>(cores));
}

int threads_alone() {
  const std::vector<int> allowed = allowed_cores();
  return shared_threads(allowed, allowed, 1);
}

int default_threads() {
  const int neighbours = launched_ranks_on_this_node();
  const std::vector<int> allowed = allowed_cores();
  if (!launcher_binds_ranks()) {
    return shared_threads(allowed, std::vector(allowed.size(), neighbours), neighbours);
  }
  // Ranks that are bound to a socket still share it.
  const auto share_of_node = static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN) / neighbours);
  return std::clamp(share_of_node, 1, shared_threads(allowed, allowed, neighbours));
}

}  // namespace contractlab::detail
