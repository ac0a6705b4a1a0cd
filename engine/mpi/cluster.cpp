#include "contractlab/engine/mpi/cluster.hpp"

#include <chrono>
#include <exception>
#include <future>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/parallel/ticker.hpp"
#include "contractlab/engine/parallel/wire.hpp"
#include "contractlab/models/settings/failure_text.hpp"

namespace contractlab::detail {
namespace {

// A rank sends kGreeting and gets kJob. It then trades kAsk for kRange and sends kBlock, and ends
// with kLeave. It gets exactly one kStop, before or after that, so no message is left unread.
// The next kJob follows, and an empty one dismisses it.
enum Tag : int { kGreeting, kJob, kAsk, kRange, kBlock, kLeave, kStop };

class RemoteSource final : public WorkSource {
 public:
  explicit RemoteSource(Network& network) : network_(network) {}

  std::vector<BlockRange> take() override {
    network_.send({0, kAsk});
    return wire::decode_ranges(network_.receive(0, kRange).bytes);
  }

  void give(Block block) override { network_.send({0, kBlock, wire::encode(std::move(block))}); }

 private:
  Network& network_;
};

void do_job(Network& network, const std::string& job, Stop& stop, const RankWork& work) {
  bool told_to_stop = false;
  std::string farewell;
  try {
    const Ticker listener(0.05, [&] {
      told_to_stop = told_to_stop || network.poll(0, kStop);
      if (told_to_stop) stop.request(Stop::kFailure);  // rank 0 knows the real reason
    });
    RemoteSource source(network);
    work(job, source);
  } catch (const std::exception& error) {
    farewell = failure_text(error);
  }
  wire::append(farewell, stop.reason());
  network.send({0, kLeave, farewell});
  if (!told_to_stop) network.receive(0, kStop);
}

}  // namespace

Coordinator::~Coordinator() {
  for (int rank = 1; rank < network_.size(); ++rank) network_.send({rank, kJob});
}

std::vector<std::string> Coordinator::collect_greetings() {
  std::vector<std::string> all;
  for (int rank = 1; rank < network_.size(); ++rank) {
    all.push_back(network_.receive(rank, kGreeting).bytes);
  }
  return all;
}

void Coordinator::distribute(const std::string& job, WorkSource& source, Stop& stop,
                             const std::function<void()>& own_work) {
  for (int rank = 1; rank < network_.size(); ++rank) network_.send({rank, kJob, job});
  auto server = std::async(std::launch::async, [&] { serve(source, stop); });
  try {
    own_work();
  } catch (...) {
    stop.request(Stop::kFailure);  // the server is waited for, and waits for the other ranks
    throw;
  }
  server.get();
}

void Coordinator::serve(WorkSource& source, Stop& stop) {
  std::exception_ptr failure;
  std::vector<bool> told_to_stop(network_.size());
  const auto tell = [&](int rank) {
    if (!told_to_stop[rank]) network_.send({rank, kStop});
    told_to_stop[rank] = true;
  };
  for (int present = network_.size() - 1; present > 0;) {
    for (int rank = 1; stop.requested() && rank < network_.size(); ++rank) tell(rank);
    auto message = network_.poll(Network::kAny, Network::kAny);
    if (!message) {
      std::this_thread::sleep_for(std::chrono::microseconds(100));
      continue;
    }
    if (message->tag == kLeave) {
      --present;
      tell(message->rank);
    }
    try {
      answer(std::move(*message), source, stop);
    } catch (...) {  // keep serving, or the other ranks would wait for ever
      if (!failure) failure = std::current_exception();
      stop.request(Stop::kFailure);
    }
  }
  if (failure) std::rethrow_exception(failure);
}

void Coordinator::answer(Network::Message message, WorkSource& source, Stop& stop) {
  if (message.tag == kAsk) {
    std::string bytes;
    try {
      if (!stop.requested()) bytes = wire::encode(source.take());
    } catch (...) {
      network_.send({message.rank, kRange});
      throw;
    }
    network_.send({message.rank, kRange, bytes});
  } else if (message.tag == kBlock) {
    Block block = wire::decode_block(std::move(message.bytes));
    const Count count = block.range.count;
    source.give(std::move(block));
    trajectories_[message.rank - 1] += count;
  } else {
    if (const int reason = wire::take_last<int>(message.bytes); reason != 0) stop.request(reason);
    if (message.bytes.empty()) return;
    throw std::runtime_error(fmt::format("rank {}: {}", message.rank, message.bytes));
  }
}

void work_for_coordinator(Network& network, const std::string& greeting, Stop& stop,
                          const RankWork& work) {
  network.send({0, kGreeting, greeting});
  for (std::string job; !(job = network.receive(0, kJob).bytes).empty();) {
    do_job(network, job, stop, work);
  }
}

}  // namespace contractlab::detail
