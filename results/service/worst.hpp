#pragma once

#include <optional>

#include "contractlab/results/journal/journal.hpp"
#include "contractlab/results/journal/output.hpp"
#include "contractlab/results/service/simulation.hpp"

namespace contractlab::detail {

// Refuses a study with no family. `name` is its file's.
void require_something_to_search(const Study& study, const std::string& name);

// Says which worst markets lie at the edge of a range, beyond which worse ones may lie.
void warn_of_edges(const Study& found, const Notes& warnings);

// Searches each task's family for its worst market. The rounds' trajectories go to a journal of
// their own beside the output, from which a later search takes them.
class WorstSearch {
 public:
  // All must outlive this. It takes what the reused files have found.
  WorstSearch(const Study& families, const RunRequest& request, const Output& output);

  // Plays the rounds. Returns why it stopped, or 0.
  int play(Simulation& simulation);
  // Once they are played: the study with each task in its worst market.
  Study found_study() const;
  // Once the result is safe.
  void remove_journal() { journal_.remove(); }

 private:
  void take_saved_markets();
  void resume(const Study& first_round);
  Study round_study(int round, Search chosen) const;

  const Study& families_;
  const RunRequest& request_;
  Journal journal_;
  Search found_;
};

}  // namespace contractlab::detail
