// The winner of a race, and the order of levels, follow from counted work alone.
#include "analysis/portfolio.hpp"
#include "engine/symbolic/order_search.hpp"
#include "unit/analysis/expect.hpp"

namespace stabcheck::testing {
namespace {

struct Runner {
  /// In millions.
  std::uint64_t work = 0;
  std::uint64_t work_after_arriving = 0;
  bool drops_out = false;
};

std::size_t winner_among(const std::vector<Runner>& runners, unsigned threads) {
  Race race(threads);
  const auto run = [&](std::size_t lane) {
    const Runner& runner = runners[lane];
    for (std::uint64_t done = 1; done <= runner.work + runner.work_after_arriving; ++done) {
      race.report(lane, done * 1'000'000);
      if (done != runner.work) continue;
      if (runner.drops_out) throw OutOfRoom("lane " + std::to_string(lane));
      race.arrive(lane, Answer::Own);
    }
  };
  for (std::size_t lane = 1; lane < runners.size(); ++lane) {
    race.add_lane(2'000'000, [&run, lane] { return [&run, lane] { run(lane); }; });
  }
  return race.run([&] { run(0); });
}

TEST_CASE("the search that needs the least work wins, on any number of threads") {
  for (const unsigned threads : {1U, 2U, 3U, 16U}) {
    CAPTURE(threads);
    CHECK(winner_among({{50}, {60}, {70}}, threads) == 0);
    CHECK(winner_among({{50}, {48}, {48}}, threads) == 0);
    CHECK(winner_among({{50}, {47}, {47}}, threads) == 1);
    CHECK(winner_among({{1'000'000'000}, {90}, {30, 500}}, threads) == 2);
    CHECK(winner_among({{10, 0, true}, {90}, {30, 0, true}}, threads) == 1);
    CHECK_THROWS_WITH(winner_among({{10, 0, true}, {5, 0, true}}, threads), "lane 0");
  }
}

std::optional<Bands> better_order(const std::string& text, const std::string& graph) {
  const Program program = program_from(text, graph);
  const CheckOptions options;
  Compiler compiler(program, options.budget);
  const System system = compiler.system({}, {});
  OrderSearch search(system, {});
  if (!search.has_better_after(100'000'000, system, options.budget)) return std::nullopt;
  return search.adopt();
}

TEST_CASE("variables get bands of their own only if they have little to do with each other") {
  const auto protocol = [](const std::string& rules) {
    return "process { register a, b: 0 .. 7\n" + rules + " }\nproperty claim: silent";
  };
  const std::optional<Bands> apart = better_order(
      protocol("rule true -> a := (previous.a + next.a) mod 8, b := (previous.b + next.b) mod 8"),
      "ring:5");
  CHECK(apart.value().size() == 2);
  const std::optional<Bands> together =
      better_order(protocol("rule a != previous.b -> a := previous.b, b := previous.b"), "ring:9");
  CHECK(together.value_or(Bands{}).size() < 2);
}

}  // namespace
}  // namespace stabcheck::testing
