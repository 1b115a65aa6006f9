// Lemmas: what the prover is given, what is refused and why, and that their words are still names.
#include "marked.hpp"

namespace stabcheck::testing {

TEST_CASE("a lemma is parsed and resolved") {
  using Kind = syntax::Lemma::Kind;
  const Protocol protocol = parse_protocol(after_rules(
      "property quiet: silent\nproperty small: always true\n"
      "lemma low for small: always all q in nodes: q.x < 3\n"
      "lemma wave: all k in 0 .. n: stabilizes to node(0).x <= k\n  within k rounds\n"
      "lemma rank for quiet, small: decreases (node(0).x, n)\n  until node(0).hidden\n"));
  REQUIRE(protocol.lemmas.size() == 3);
  const syntax::Lemma& low = protocol.lemmas[0];
  const syntax::Lemma& wave = protocol.lemmas[1];
  const syntax::Lemma& rank = protocol.lemmas[2];
  CHECK((low.kind == Kind::Invariant && low.prefix.empty()));
  CHECK((!low.serves(protocol.properties[0]) && low.serves(protocol.properties[1])));
  REQUIRE((wave.kind == Kind::Stair && wave.rounds && wave.prefix.size() == 1));
  const syntax::Symbol bound = wave.prefix[0].names[0].symbols.bare;
  CHECK(bound.kind() == syntax::Symbol::Kind::Bound);
  CHECK(wave.rounds->name.symbols.bare == bound);
  CHECK(wave.body.operands[1].name.symbols.bare == bound);
  CHECK(wave.serves(protocol.properties[0]));
  REQUIRE((rank.kind == Kind::Ranking && rank.goal));
  CHECK(rank.goal->name.symbols.member.kind() == syntax::Symbol::Kind::Member);
  CHECK(rank.serves(protocol.properties[0]));
}

TEST_CASE("a wrong lemma is refused") {
  const auto lemma = [](const std::string& text) {
    return after_rules("property quiet: silent\nobserver watch {}\nlemma " + text);
  };
  check_refused({
      {lemma("«:» always true"), "the name of a lemma", "lemma name: always P"},
      {lemma("«for» quiet: always true"), "the name of a lemma", "lemma name for property"},
      {lemma("a «from» initial: always true"), "expected ':'", "the starts of the property"},
      {lemma("a for «quite»: always true"), "no property 'quite'", "'quiet'"},
      {lemma("a: always true\nlemma «a»: always true"), "'a'"},
      {lemma("a: «eventually» true"), "expected 'always'", "decreases E"},
      {lemma("a: always «n»"), "expected a boolean"},
      {lemma("a: always «x» == 0"), "belongs to a process", "p.x"},
      {lemma("a: always «watch»"), "cannot speak of an observer"},
      {lemma("a: stabilizes to «node(0) moves»"), "cannot speak of an event"},
      {lemma("a: always «any bool»"), "only a process"},
      {lemma("a: all k in 0 .. «node(0).x»: always true"), "'all' prefix cannot depend"},
      {lemma("a: stabilizes to true within n «moves»"), "expected 'rounds'", "synchronous"},
      {lemma("a: stabilizes to true within «true» rounds"), "expected an integer"},
      {lemma("a: stabilizes to true within «node(0).x» rounds"), "rounds cannot depend"},
      {lemma("a: all q in nodes: «decreases» q.x"), "one value", "sum p in nodes"},
      {lemma("a: decreases «(n, node(0).hidden)»"), "has no order", "count p in nodes"},
      {lemma("a: decreases «nodes»"), "has no order"},
      {lemma("a: decreases n until «n»"), "expected a boolean"},
      {in_process("«lemma» a: always x == 0"), "a member of the process", "outside the process"},
  });
}

TEST_CASE("the words of a lemma are still names") {
  check_accepted({
      in_process("var lemma, decreases, within, rounds: bool\n"
                 "rule lemma: decreases -> { lemma := within\n within := rounds }"),
      after_rules("param within = 1; param rounds = 2; param decreases = 3; def until = true\n"
                  "def lemma = until\nproperty lemma: lemma leads to lemma\n"
                  "lemma lemma for lemma: stabilizes to within > 0 within rounds rounds\n"
                  "lemma for: decreases decreases until until"),
  });
}

}  // namespace stabcheck::testing
