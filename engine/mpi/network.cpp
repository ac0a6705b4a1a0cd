#include "contractlab/engine/mpi/network.hpp"

#include <array>
#include <chrono>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "contractlab/engine/parallel/cores.hpp"
#include "contractlab/engine/parallel/launcher.hpp"
#include "contractlab/models/error.hpp"

#ifdef CONTRACTLAB_HAS_MPI
#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <mpi.h>
#endif

namespace contractlab::detail {

Network::Message Network::receive(int rank, int tag) {
  for (;;) {
    if (auto message = poll(rank, tag)) return std::move(*message);
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
}

#ifdef CONTRACTLAB_HAS_MPI

namespace {

// Every rank must call this.
int share_of_cores(MPI_Comm ranks) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int neighbours = 1;
  MPI_Comm_size(node, &neighbours);
  const std::vector<int> allowed = allowed_cores();
  std::vector<int> users(allowed.size());
  MPI_Allreduce(allowed.data(), users.data(), static_cast<int>(users.size()), MPI_INT, MPI_SUM,
                node);
  MPI_Comm_free(&node);
  return shared_threads(allowed, users, neighbours);
}

class MpiNetwork final : public Network {
 public:
  // The program that calls us, such as a script with mpi4py, may have started MPI. Then it is the
  // one to end it, and its own messages must not mix with ours.
  MpiNetwork() {
    int is_started = 0;
    MPI_Initialized(&is_started);
    is_ours_ = is_started == 0;
    if (is_ours_) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &thread_support_);
    MPI_Query_thread(&thread_support_);
    MPI_Comm_dup(MPI_COMM_WORLD, &ranks_);
    MPI_Comm_set_errhandler(ranks_, MPI_ERRORS_ARE_FATAL);  // mpi4py would have them returned
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
    threads_ = share_of_cores(ranks_);
  }
  MpiNetwork(const MpiNetwork&) = delete;
  ~MpiNetwork() override {
    MPI_Barrier(ranks_);  // so that no rank goes on before the result is written
    MPI_Comm_free(&ranks_);
    if (is_ours_) MPI_Finalize();
  }

  bool allows_threads() const { return thread_support_ >= MPI_THREAD_SERIALIZED; }
  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int threads() const override { return threads_; }

  // A long message waits for its receiver, who may be sending one to us. So other threads must be
  // able to receive meanwhile.
  void send(const Message& message) override {
    MPI_Request request = MPI_REQUEST_NULL;
    std::unique_lock lock(mutex_);
    MPI_Isend(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_CHAR, message.rank,
              message.tag, ranks_, &request);
    for (int sent = 0; MPI_Test(&request, &sent, MPI_STATUS_IGNORE) == MPI_SUCCESS && sent == 0;) {
      lock.unlock();
      std::this_thread::sleep_for(std::chrono::microseconds(10));
      lock.lock();
    }
  }

  std::optional<Message> poll(int rank, int tag) override {
    const std::scoped_lock lock(mutex_);
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(rank == kAny ? MPI_ANY_SOURCE : rank, tag == kAny ? MPI_ANY_TAG : tag, ranks_,
               &arrived, &status);
    if (arrived == 0) return {};
    int bytes = 0;
    MPI_Get_count(&status, MPI_CHAR, &bytes);
    Message message = {status.MPI_SOURCE, status.MPI_TAG, std::string(bytes, '\0')};
    MPI_Recv(message.bytes.data(), bytes, MPI_CHAR, message.rank, message.tag, ranks_,
             MPI_STATUS_IGNORE);
    return message;
  }

 private:
  std::mutex mutex_;
  bool is_ours_ = false;
  MPI_Comm ranks_ = MPI_COMM_NULL;
  int thread_support_ = 0;
  int rank_ = 0;
  int size_ = 1;
  int threads_ = 1;
};

}  // namespace

std::unique_ptr<Network> join_network() {
  if (launched_ranks() == 1) return nullptr;
  if (is_in_slurm_shell()) {  // MPI would abort
    throw InputError(
        fmt::format("started in the shell of a job step of {} tasks; add --no-mpi to run alone, or "
                    "use the launcher of {}",
                    launched_ranks(), *mpi_version()));
  }
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  if (has_ended != 0) {
    throw InputError(
        "MPI has ended in this process, and cannot start again; for several runs, "
        "start it yourself before the first, as importing mpi4py.MPI does");
  }
  auto network = std::make_unique<MpiNetwork>();
  if (network->size() != launched_ranks()) {
    throw InputError(
        fmt::format("started as one of {} ranks, but MPI sees {}; use the launcher of {}, or add "
                    "--no-mpi to run alone",
                    launched_ranks(), network->size(), *mpi_version()));
  }
  if (!network->allows_threads()) throw std::runtime_error("this MPI does not support threads");
  return network;
}

std::optional<std::string> mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text = {};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);  // allowed before MPI_Init
  const std::string version = text.data();
  return version.substr(0, version.find_first_of(",\n"));
}

#else

std::unique_ptr<Network> join_network() {
  if (launched_ranks() == 1) return nullptr;
  throw InputError(
      fmt::format("started as one of {} ranks, but this build has no MPI, so each would repeat the "
                  "same work; rebuild with MPI, use --shard I/N, or add --no-mpi to run alone",
                  launched_ranks()));
}

std::optional<std::string> mpi_version() { return {}; }

#endif

}  // namespace contractlab::detail
