// The scheduler, on a pool whose workers answer from a script.
#include "sweep/scheduler.hpp"

#include <doctest/doctest.h>

#include "results/expectations.hpp"
#include "results/status.hpp"
#include "results/wire.hpp"

namespace stabcheck::sweep {
namespace {

using Kind = Message::Kind;

Message news_of(Kind kind, const CaseReport& news) {
  reporting::WireWriter wire;
  wire.put(news);
  return {kind, std::move(wire).take()};
}

/// A case is named for the memory that its second property needs, or for what befalls it. Its first
/// property always holds.
class ScriptedPool final : public WorkerPool {
 public:
  explicit ScriptedPool(std::vector<Host> places) : places_(std::move(places)) {}

  [[nodiscard]] std::vector<Host> hosts() const override { return places_; }

  void send(std::size_t worker, const Message& message) override {
    const auto order = reporting::WireReader(message.body).next<Order>();
    ++orders;
    for (const Task& task : order.tasks) {
      log += "w" + std::to_string(worker) + ":" + task.network.name + " in " +
             std::to_string(order.resources.memory) + "x" +
             std::to_string(order.resources.threads) + " asks " +
             std::to_string(std::ranges::count(task.wanted, Wanted::Everything)) + "; ";
      if (!answer(worker, task.network.name, order.resources.memory)) return;
      events_.push_back({worker, {&task == &order.tasks.back() ? Kind::Done : Kind::Next}});
    }
  }

  std::vector<Event> receive(std::chrono::milliseconds /*timeout*/) override {
    log += "| ";
    return std::exchange(events_, {});
  }

  std::string log;
  std::size_t orders = 0;

 private:
  /// Returns whether the case ends well.
  bool answer(std::size_t worker, const std::string& name, std::uint64_t memory) {
    const auto say = [&](Message message) { events_.push_back({worker, std::move(message)}); };
    if (name == "bug") throw std::logic_error("a bug");
    if (name == "fatal") say({Kind::Lost, "gone"});
    if (name == "fatal" || name == "endless") return false;
    say(news_of(Kind::Update, {.properties = {{"first", {}, Verdict::Holds}}}));
    if (name.starts_with("early")) {
      say(news_of(Kind::Provisional,
                  {.properties = {{.name = "second",
                                   .verdict = Verdict::Fails,
                                   .counterexample = CounterexampleReport{.early = true}}}}));
      if (name == "early, then held")
        say(news_of(Kind::Provisional, {.properties = {{"second", {}, Verdict::Holds}}}));
      if (name == "early error") say(news_of(Kind::Update, {.error = Diagnostic{}}));
      say(name == "early error" ? Message{Kind::Done} : Message{Kind::Failed, "killed"});
      return false;
    }
    if (name == "decided") {
      say(news_of(Kind::Provisional, {.properties = {{"second", {}, Verdict::Holds}}}));
      return false;
    }
    const bool fits = std::stoull(name) <= memory;
    say(news_of(Kind::Update,
                {.properties = {{.name = "second",
                                 .verdict = fits ? Verdict::Holds : Verdict::Incomplete,
                                 .reason = fits ? "" : "no room"}}}));
    if (name.ends_with("then stalls")) return false;
    if (name.ends_with("then grows")) {
      say({Kind::OutOfMemory, "too large"});
      return false;
    }
    if (!fits) say({Kind::OutOfMemory});
    return fits;
  }

  std::vector<Host> places_;
  std::vector<Event> events_;
};

struct Report final : SweepListener {
  void on_result(Case& result) override { cases.push_back(result.report); }
  void on_end(std::size_t /*index*/, Case& /*answered*/) override { ++ended; }
  std::optional<std::string> on_tick() override {
    return ++ticks > most_ticks ? std::optional("stopped") : std::nullopt;
  }

  std::vector<CaseReport> cases;
  NotStarted not_started;
  std::size_t ended = 0;
  std::size_t ticks = 0;
  std::size_t most_ticks = 0;
};

Status status_of(const Report& report) {
  Status status = Status::Holds;
  for (const CaseReport& each : report.cases) {
    status = worse(status, stabcheck::status_of(each, Judged::Properties));
  }
  return status;
}

Report sweep(ScriptedPool& pool, const std::vector<std::string>& names,
             std::size_t bytes = 1U << 20U, std::size_t most_ticks = SIZE_MAX) {
  const auto protocol = std::make_shared<const Protocol>();
  const auto network = [&](std::size_t index) { return Network{names[index], {{}}, {"0"}}; };
  const Plan plan{.protocols = {{"p", protocol}},
                  .series = {{.protocol = protocol,
                              .question = {.protocol = "p", .properties = {{"first"}, {"second"}}},
                              .networks = {names.size(), network}}},
                  .size = names.size()};
  Report report;
  report.most_ticks = most_ticks;
  report.not_started = run_cases(plan, pool, report, bytes);
  return report;
}

const Host here{"here", {100, 5}};
const Host there{"there", {40, 1}};

TEST_CASE("the workers of a machine share its memory and threads") {
  ScriptedPool pool({here, here, there});
  CHECK(status_of(sweep(pool, {"1", "2", "3", "4"})) == Status::Holds);
  CHECK(pool.log ==
        "w0:1 in 50x2 asks 2; w1:2 in 50x3 asks 2; w2:3 in 40x1 asks 2; | w0:4 in 50x2 asks 2; | ");
}

TEST_CASE("the last cases get more threads, unless the user limited them") {
  const Host cores{"here", {100, 2}, true};
  ScriptedPool pool({cores, cores});
  sweep(pool, {"1", "2", "3"});
  CHECK(pool.log == "w0:1 in 50x1 asks 2; w1:2 in 50x1 asks 2; | w0:3 in 50x2 asks 2; | ");
}

TEST_CASE("what ran out of room is tried again alone, and only once") {
  ScriptedPool pool({here, here});
  const Report report = sweep(pool, {"80", "200", "1"});
  CHECK(pool.log ==
        "w0:80 in 50x2 asks 2; w1:200 in 50x3 asks 2; | w0:1 in 50x2 asks 2; | "
        "w0:80 in 100x5 asks 1; | w0:200 in 100x5 asks 1; | ");
  CHECK(is_finished(report.cases[0]));
  CHECK(report.cases[1].properties[0].verdict == Verdict::Holds);
  CHECK(report.cases[1].properties[1].reason == "no room");
  CHECK(status_of(report) == Status::Incomplete);
}

TEST_CASE("a lost worker costs its own case and no other") {
  ScriptedPool pool({here, there});
  const Report report = sweep(pool, {"fatal", "1", "2"});
  CHECK(report.cases[0].properties[0].reason == "gone");
  CHECK(is_finished(report.cases[2]));
  CHECK(status_of(report) == Status::Incomplete);
}

TEST_CASE("an internal error keeps the verdicts reached, and is not a pass") {
  ScriptedPool pool({here});
  const Report report = sweep(pool, {"1", "bug", "2"});
  CHECK(is_finished(report.cases[0]));
  CHECK(report.cases[1].properties[0].reason == "internal error: a bug");
  CHECK(status_of(report) == Status::Incomplete);
}

TEST_CASE("with no worker left, the other cases are incomplete") {
  ScriptedPool pool({here});
  CHECK(sweep(pool, {"fatal", "1"}).cases[1].properties[0].reason == "no worker is left");
}

TEST_CASE("quick cases go out in batches, and one that ends a batch costs no other") {
  std::vector<std::string> names;
  for (int i = 0; i < 600; ++i) names.push_back(std::to_string(i % 50));
  names[200] = "fatal";
  names[300] = "80";
  ScriptedPool pool({here, here});
  const Report report = sweep(pool, names);
  CHECK(pool.orders < names.size());
  REQUIRE(report.cases.size() == names.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    CHECK(report.cases[i].network.name == names[i]);
    CHECK(is_finished(report.cases[i]) == (i != 200));
  }
}

TEST_CASE("a full window makes room by trying again what ran out of memory") {
  std::vector<std::string> names(40, "1");
  names[0] = "80";
  ScriptedPool pool({here, here});
  CHECK(status_of(sweep(pool, names, 0)) == Status::Holds);
  CHECK(pool.log.find("80 in 100") < pool.log.rfind("1 in 50"));
}

TEST_CASE("a case that never ends holds up few others, and a stop keeps their verdicts") {
  std::vector<std::string> names(most_unstarted_results + 100, "1");
  names[0] = "endless";
  ScriptedPool pool({here, here});
  const Report report = sweep(pool, names, 0, 100);
  CHECK(report.ended == 7);
  CHECK(report.cases.at(0).properties[0].reason == "stopped");
  CHECK(is_finished(report.cases.at(7)));
  CHECK(report.cases.at(8).properties[0].reason == "stopped");
  CHECK(report.not_started.cases == names.size() - 9);
  CHECK(report.cases.size() + report.not_started.cases == names.size());
}

TEST_CASE("a limit that comes after the last verdict costs only a warning") {
  for (const auto& [name, reason] :
       {std::pair{"1, then stalls", "stopped"}, std::pair{"1, then grows", "too large"}}) {
    ScriptedPool pool({here, here});
    const Report report = sweep(pool, {name, "1"}, 1U << 20U, 10);
    CHECK(status_of(report) == Status::Holds);
    CHECK(pool.orders == 2);
    REQUIRE(report.cases.at(0).warnings.size() == 1);
    CHECK(report.cases[0].warnings[0].message.ends_with(reason));
  }
}

TEST_CASE("a verdict stands if the search for its warnings is cut short") {
  ScriptedPool pool({here});
  const Report report = sweep(pool, {"decided"}, 1U << 20U, 10);
  CHECK(status_of(report) == Status::Holds);
  CHECK(report.cases.at(0).properties.at(1).warnings.at(0).message.ends_with("vacuously: stopped"));
}

TEST_CASE("a verdict that contradicts an early failure never makes a pass") {
  ScriptedPool pool({here});
  const Report report = sweep(pool, {"early, then held"});
  CHECK(report.cases[0].properties.at(1).verdict == Verdict::Fails);
  CHECK_FALSE(is_finished(report.cases[0]));
}

TEST_CASE("an early failure stands if its search is cut short, but not if that meets an error") {
  ScriptedPool pool({here});
  const Report report = sweep(pool, {"early", "early error"});
  const PropertyReport& early = report.cases[0].properties.at(1);
  CHECK(early.verdict == Verdict::Fails);
  CHECK(early.reason == "killed");
  CHECK_FALSE(is_finished(report.cases[0]));
  CHECK(report.cases[1].properties.size() == 1);

  Expectation expected{.verdict = Verdict::Fails};
  CHECK(compare(expected, early).verdict == Verdict::Holds);
  expected.shortest = 0;
  CHECK(compare(expected, early).verdict == Verdict::Incomplete);
  CHECK(
      compare({.verdict = Verdict::Fails, .stabilization = Stabilization::Pseudo}, early).verdict ==
      Verdict::Incomplete);
  CHECK(compare({.verdict = Verdict::Holds, .stabilization = Stabilization::Self}, early).verdict ==
        Verdict::Fails);
}

}  // namespace
}  // namespace stabcheck::sweep
