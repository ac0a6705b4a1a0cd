#include "contractlab/results/journal/claim.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <fstream>
#include <locale>
#include <random>
#include <sstream>
#include <string>
#include <thread>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/results/journal/posix_file.hpp"

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr int kAttempts = 8;
constexpr int kBeatsInPatience = 10;

// The NAME.lock-MACHINE-FOLDER-PROCESS-BIRTH of a claim.
struct Owner {
  unsigned machine = 0;  // within which process numbers compare
  unsigned folder = 0;   // which differs in a copy of a live run's folder
  int process = 0;
  unsigned long birth = 0;  // tells it from a later process with its number
};

std::string prefix_of(const fs::path& claimed) { return claimed.stem().string() + ".lock-"; }

std::optional<Owner> owner_of(const std::string& name, const std::string& prefix) {
  Owner owner;
  char more = 0;
  if (!name.starts_with(prefix) ||
      std::sscanf(name.c_str() + prefix.size(), "%8x-%8x-%d-%lu%c", &owner.machine, &owner.folder,
                  &owner.process, &owner.birth, &more) != 4) {
    return {};
  }
  return owner;
}

// In clock ticks since the machine started. Nothing if it has ended, or if we may not know.
std::optional<unsigned long> birth_of(int process) {
  constexpr int kFieldsBetween = 18;
  std::string line;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line);
  std::istringstream fields(line.substr(line.rfind(')') + 1));
  fields.imbue(std::locale::classic());
  std::string state;
  std::string skipped;
  fields >> state;
  for (int i = 0; i < kFieldsBetween; ++i) fields >> skipped;
  unsigned long birth = 0;
  if (!(fields >> birth)) return {};
  return state == "Z" ? 0 : birth;
}

Owner this_process(const fs::path& folder) {
  std::array<char, 256> host = {};
  gethostname(host.data(), host.size() - 1);
  std::string boot;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
  std::error_code unknown;
  const std::string machine =
      host.data() + boot + fs::read_symlink("/proc/self/ns/pid", unknown).string();
  return {static_cast<unsigned>(checksum(machine)),
          static_cast<unsigned>(checksum(fs::canonical(folder, unknown).string())), getpid(),
          birth_of(getpid()).value_or(0)};
}

// Opening the file makes a network file system ask its server.
std::optional<fs::file_time_type> date_of(const fs::path& path) {
  const std::ifstream fresh(path);
  std::error_code gone;
  const auto date = fs::last_write_time(path, gone);
  return gone ? std::nullopt : std::optional(date);
}

enum class Sign { kAlive, kDead, kWithdrawn, kUnknown };

Sign ask_this_machine(const Owner& owner, const Owner& self) {
  if (owner.machine != self.machine) return Sign::kUnknown;
  if (kill(owner.process, 0) != 0 && errno == ESRCH) return Sign::kDead;
  const auto birth = birth_of(owner.process);
  if (!birth) return Sign::kUnknown;
  if (*birth != owner.birth) return Sign::kDead;
  return owner.folder == self.folder ? Sign::kAlive : Sign::kUnknown;
}

// `now` is by the file system's clock, which need not be ours.
Sign watch(const fs::path& claim, fs::file_time_type now, Seconds patience) {
  const auto seen = date_of(claim);
  if (!seen) return Sign::kWithdrawn;
  if (now - *seen > 6 * patience) return Sign::kDead;
  for (const auto start = Clock::now(); Clock::now() - start < patience;) {
    std::this_thread::sleep_for(patience / (5 * kBeatsInPatience));
    const auto date = date_of(claim);
    if (date != seen) return date ? Sign::kAlive : Sign::kWithdrawn;
  }
  return Sign::kDead;
}

}  // namespace

InputError held_by_another_run(const fs::path& path) {
  return InputError{path.string() +
                    ": another run is writing this output; wait for it to end, or choose another "
                    "output"};
}

Claim::Claim(fs::path claimed, double patience)
    : claimed_(std::move(claimed)), patience_(patience) {
  const fs::path folder = fs::absolute(claimed_).parent_path();
  const Owner self = this_process(folder);
  own_ = folder / fmt::format("{}{:08x}-{:08x}-{}-{}", prefix_of(claimed_), self.machine,
                              self.folder, self.process, self.birth);
  if (fs::exists(own_)) throw held_by_another_run(claimed_);  // of this very process
  // Two that start together see each other. Both step back, for different times.
  std::random_device chance;
  for (int attempt = 1; !try_to_win(); ++attempt) {
    if (attempt == kAttempts) throw held_by_another_run(claimed_);
    std::this_thread::sleep_for(std::chrono::milliseconds(chance() % 50));
  }
  renewed_ = Clock::now();
  heartbeat_.emplace(patience_ / kBeatsInPatience, [this] { renew(); });
}

Claim::~Claim() {
  heartbeat_.reset();
  unlink(own_.c_str());
}

bool Claim::try_to_win() {
  { const PosixFile created(own_, O_WRONLY | O_CREAT); }
  bool is_alone = true;
  try {
    const auto now = fs::last_write_time(own_);
    const std::string prefix = prefix_of(claimed_);
    const Owner self = owner_of(own_.filename(), prefix).value();
    for (const fs::path& other : fs::directory_iterator(own_.parent_path())) {
      const auto owner = owner_of(other.filename(), prefix);
      if (!owner || other == own_) continue;
      Sign sign = ask_this_machine(*owner, self);
      if (sign != Sign::kDead) is_alone = false;
      if (sign == Sign::kUnknown) {
        unlink(own_.c_str());  // in case it is watching us
        sign = watch(other, now, Seconds(patience_));
        if (sign == Sign::kAlive) throw held_by_another_run(claimed_);
      }
      if (sign == Sign::kDead) unlink(other.c_str());
    }
  } catch (...) {
    unlink(own_.c_str());
    throw;
  }
  if (!is_alone) unlink(own_.c_str());
  return is_alone;
}

bool Claim::renew() {
  const auto now = Clock::now();
  if (utimensat(AT_FDCWD, own_.c_str(), nullptr, 0) == 0) {
    renewed_ = now;
  } else if (errno == ENOENT || errno == ESTALE) {
    is_lost_ = true;
  }
  return !is_lost_;
}

void Claim::check() {
  if (Clock::now() - renewed_.load() > Seconds(patience_ / 2)) renew();
  if (!is_lost_) return;
  throw std::runtime_error(fmt::format(
      "{}: was removed, so another run may have taken over this output", own_.string()));
}

}  // namespace contractlab::detail
