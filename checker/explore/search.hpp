// A search that runs beside the page, on a thread of its own and within limits. The page never
// waits for one longer than a moment: it asks again.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "analysis/oracle.hpp"
#include "explore/model.hpp"
#include "platform/stop.hpp"

namespace stabcheck::explore {

struct SearchLimits {
  std::chrono::duration<double> time{60};
  std::uint64_t memory = 0;
};

struct Progress {
  enum class Stage { Running, Done, Stopped };
  Stage stage = Stage::Running;
  /// What stopped it.
  std::string reason;
};

/// A thread that searches a model for one of its properties.
class Search {
 public:
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  virtual ~Search() = default;

  Progress progress();
  /// Asks the thread to end, and returns whether it has.
  bool cancel();
  [[nodiscard]] bool has_ended() const { return ended_; }

 protected:
  Search(std::shared_ptr<const Model> model, const Property& property, SearchLimits limits);
  /// The thread uses the derived object, so its constructor starts it and its destructor joins it.
  void start(std::function<void()> work);
  void join();

  void allow_time();
  /// Records the exception being handled.
  void note_stop();

  std::shared_ptr<const Model> model_;
  const Property& property_;
  SearchLimits limits_;
  CheckOptions options_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Progress progress_;
  std::atomic<bool> cancelled_ = false;
  std::atomic<bool> ended_ = false;

 private:
  std::optional<Background> thread_;
};

/// What `stabcheck check` would say.
class VerdictSearch final : public Search {
 public:
  VerdictSearch(std::shared_ptr<const Model> model, const Property& property, SearchLimits limits);
  ~VerdictSearch() override { join(); }

  /// Null until there is one.
  std::shared_ptr<const PropertyResult> result();

 private:
  std::shared_ptr<const PropertyResult> result_;
};

/// A question to an oracle, about the configuration `from`.
struct Query {
  enum class Kind {
    /// How `from` stands, and then the configuration after each of `steps` on its own.
    Standings,
    /// After how many of `steps`, taken in turn, the run is legal.
    FirstLegal,
    SlowestRun,
    RunToViolation,
    /// It ignores `from`.
    WorstStart,
  };
  Kind kind = Kind::Standings;
  Configuration from;
  RoundUnderWay round;
  std::vector<Step> steps;

  friend bool operator==(const Query&, const Query&) = default;
};

struct Answer {
  std::vector<Standing> standings;
  std::optional<std::size_t> first_legal;
  /// For a worst start, this has no steps, and `standings` says how it stands.
  std::optional<Schedule> schedule;
  /// Whether the oracle had finished, so that asking again gives no better answer.
  bool final = false;
  /// The limit that kept the oracle from answering.
  std::string failure;
};

/// Builds an oracle on its thread, stage by stage, and answers queries between the stages.
class OracleSearch final : public Search {
 public:
  OracleSearch(std::shared_ptr<const Model> model, const Property& property, Measure measure,
               SearchLimits limits);
  ~OracleSearch() override { join(); }

  /// The best answer so far, or null if there is none after `longest_wait`. Asking the same again
  /// picks up where this left off.
  std::shared_ptr<const Answer> ask(Query query, std::chrono::milliseconds longest_wait);
  /// No query is answered before the oracle knows the legal set.
  [[nodiscard]] bool knows_legal_set() const { return knows_legal_set_; }

 private:
  /// The latest query of a kind.
  struct Slot {
    std::shared_ptr<const Query> asked;
    std::shared_ptr<const Answer> answered;
    bool waiting = false;
  };

  void serve(Oracle& oracle);
  void refine(Oracle& oracle);
  /// One that the thread can answer now, or null.
  Slot* next_slot();

  std::map<Query::Kind, Slot> slots_;
  std::atomic<bool> knows_legal_set_ = false;
  /// Whether the thread is building a run, which may take long.
  bool planning_ = false;
};

}  // namespace stabcheck::explore
