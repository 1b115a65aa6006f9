// Carries out what the page asks for, and answers in JSON. It knows nothing of HTTP.
#pragma once

#include "explore/daemons.hpp"
#include "explore/view.hpp"

namespace stabcheck::explore {

struct Call {
  std::string action;
  std::map<std::string, std::string> parameters;
  std::string body;
};

/// Not for two threads at once.
class Session {
 public:
  /// `workspace` has a branch.
  Session(Workspace workspace, std::optional<SearchLimits> limits);

  static bool knows(const std::string& action);
  /// Bad input is answered with a `refusal`.
  std::string answer(const Call& call);

  [[nodiscard]] const Workspace& workspace() const { return workspace_; }

 private:
  /// Handles one kind of call, and may add members to the answer.
  using Action = void (Session::*)(const Call&, JsonWriter&);
  static const std::map<std::string, Action>& actions();

  void look(const Call& call, JsonWriter& json);
  void list_moves(const Call& call, JsonWriter& json);
  void list_values(const Call& call, JsonWriter& json);
  void save(const Call& call, JsonWriter& json);

  void step(const Call& call, JsonWriter& json);
  void play_daemon(const Call& call, JsonWriter& json);
  void play_worst(const Call& call, JsonWriter& json);
  void set_value(const Call& call, JsonWriter& json);
  void corrupt(const Call& call, JsonWriter& json);
  void start_clean(const Call& call, JsonWriter& json);
  void start_worst(const Call& call, JsonWriter& json);

  void go(const Call& call, JsonWriter& json);
  void choose(const Call& call, JsonWriter& json);
  void open(const Call& call, JsonWriter& json);
  void open_counterexample(const Call& call, JsonWriter& json);
  void try_longer(const Call& call, JsonWriter& json);

  /// Null, with `pending` set in the answer, if the page should ask again.
  std::shared_ptr<const Answer> ask(Measure measure, Query query, JsonWriter& json);
  /// Takes the steps by which `ahead` extends the selected branch. If the call has `since`, they
  /// belong to a run that began at that position, and end where it should pause.
  void advance(const Branch& ahead, const Call& call, JsonWriter& json);
  void require_current(const Call& call) const;
  void require_enabled() const;
  void changed();

  /// The rest of a run that an oracle gave. It is followed to its end, since asking afresh at each
  /// step would forget the turns that fairness owes and what observers saw.
  struct WorstRun {
    std::string aim;
    /// The next step is the last.
    std::vector<Step> steps;
    /// The session's version for which the steps are valid.
    std::size_t version = 0;
  };

  Workspace workspace_;
  Searches searches_;
  /// Its seed is fixed, so the same clicks give the same run.
  runs::Random random_{0};
  EnabledMoves enabled_;
  WorstRun worst_run_;
  /// Grows with each change to the workspace.
  std::size_t version_ = 0;
};

}  // namespace stabcheck::explore
