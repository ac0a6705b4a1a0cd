#pragma once

// Spreads blocks over the ranks. Rank 0 owns the dispatcher and the files, and simulates too; the
// others ask it for a block whenever one of their threads comes free.

#include <functional>
#include <string>
#include <vector>

#include "contractlab/engine/mpi/network.hpp"
#include "contractlab/engine/parallel/runner.hpp"

namespace contractlab::detail {

// Rank 0's side. When it is destroyed, the other ranks are told to leave.
class Coordinator {
 public:
  explicit Coordinator(Network& network) : network_(network), greetings_(collect_greetings()) {}
  Coordinator(const Coordinator&) = delete;
  ~Coordinator();

  // What each of the ranks 1, 2, ... said on joining.
  const std::vector<std::string>& greetings() const { return greetings_; }

  // Sends every rank the job, and serves them from `source` while `own_work` runs and until all
  // have left. A stop on any rank stops them all, and a failure on any is thrown here.
  void distribute(const std::string& job, WorkSource& source, Stop& stop,
                  const std::function<void()>& own_work);

  // How many trajectories each of the ranks 1, 2, ... handed in.
  const std::vector<Count>& trajectories() const { return trajectories_; }

 private:
  std::vector<std::string> collect_greetings();
  void serve(WorkSource& source, Stop& stop);
  void answer(Network::Message message, WorkSource& source, Stop& stop);

  Network& network_;
  std::vector<std::string> greetings_;
  std::vector<Count> trajectories_ = std::vector<Count>(greetings_.size());
};

// Any other rank's side: greets rank 0, and calls `work` with each job until it is dismissed.
using RankWork = std::function<void(const std::string& job, WorkSource& source)>;
void work_for_coordinator(Network& network, const std::string& greeting, Stop& stop,
                          const RankWork& work);

}  // namespace contractlab::detail
