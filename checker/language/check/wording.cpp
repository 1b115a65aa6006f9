// The messages that several checks share, and the words for types.
#include <array>

#include "language/check/notes.hpp"
#include "language/check/wording.hpp"
#include "language/syntax_hints.hpp"
#include "support/suggest.hpp"

namespace stabcheck::syntax::check {
namespace {

using Sort = Type::Sort;

std::string conversion_advice(const Type& wanted, const Type& found) {
  const auto between = [&](Sort a, Sort b) {
    return (wanted.sort == a && found.sort == b) || (wanted.sort == b && found.sort == a);
  };
  if (wanted.is_none || found.is_none) return "only a type declared as T or none has that value";
  if (found.sort == Sort::Set && wanted.sort != Sort::Set) {
    return "test membership with e in S, count with size(S), choose with any S, join with 'union'";
  }
  if (wanted.sort == Sort::Set && found.sort != Sort::Set) return "the set of just x is {x}";
  if (wanted.compound || found.compound) {
    return "a tuple is (a, b), a sequence [a, b] and a set {a, b}; their parts must agree in type";
  }
  if (between(Sort::Integer, Sort::Node)) {
    return "p.id is the number of node p, and node(k) is the node numbered k";
  }
  if (between(Sort::Integer, Sort::Boolean)) {
    return "e != 0 makes a boolean of an integer, and if c then 1 else 0 does the reverse";
  }
  if (wanted == boolean_type) return "compare it with something, using '==' or '!='";
  return "integers, booleans, nodes and each enum do not mix: convert with if c then a else b";
}

}  // namespace

void fail_wanting(const State& state, std::string_view wanted, const Meaning& found,
                  const Location& where, std::string help) {
  if (found.shape == Shape::Event) {
    help =
        "events are joined with 'or', in a handler or after infinitely often, eventually, "
        "reachable and leads to";
  } else if (found.shape == Shape::Observer) {
    help = "observers are joined with 'and', after 'always' or 'stabilizes to'";
  }
  state.errors.fail(where, fmt::format("expected {}, found {}", wanted, describe(state, found)),
                    std::move(help),
                    found.storage == nullptr ? "" : found.storage->declaration->name.text);
}

void fail_on_unknown(const State& state, const Name& name, const Context& context) {
  if (name.text == "read" || name.text == "write") {
    state.errors.fail_at(name, "'{}' is a step of its own, not part of an expression",
                         "write x := read(R), then use x; or write(R, e) as a statement");
  }
  if (state.members.contains(name.symbols.member)) {
    if (context.process == Context::Process::None) {
      state.errors.fail_at(
          name, "'{}' belongs to a process, and none is named",
          fmt::format("write p.{0}, as in all p in nodes: ... p.{0} ...", name.text));
    }
    state.errors.fail_missing(
        name, "'{}' is a member of a process, but not in scope here",
        "declare it in this process; top-level code gets a process's members as arguments");
  }
  std::vector<std::string> visible;
  for (const Scope* scope = context.scope; scope != nullptr; scope = scope->parent) {
    for (const Entry* entry : entries_of(*scope)) visible.push_back(entry->name->text);
  }
  for (const auto& entry : state.members)
    visible.push_back(entry.second.front().second->name->text);
  for (std::string& builtin : builtin_names()) visible.push_back(std::move(builtin));
  visible.insert(visible.end(), {"true", "false", "none", "read", "write"});
  const std::string advice = advice_for(name.text);
  state.errors.fail_missing(
      name, "unknown name '{}'",
      did_you_mean(name.text, visible,
                   advice.empty() ? "declare it, or import the file that does" : advice));
}

void fail_on_member(const State& state, const Name& name, const Context& owner) {
  if (name.text == probe) offer_members(state, owner.process != Context::Process::Own);
  std::vector<std::string> candidates = {"id", "degree", "neighbours", "next", "previous"};
  for (const auto& entry : state.members)
    candidates.push_back(entry.second.front().second->name->text);
  const std::string advice = advice_for(name.text);
  const std::string help = did_you_mean(
      name.text, candidates,
      advice.empty() ? "declare it in the process, with register, var or def" : advice);
  if (owner.role != nullptr)
    state.errors.fail_missing(name, "this process has no member '{}'", help);
  state.errors.fail_missing(name, "no process has a member '{}'", help);
}

std::string describe(const State& state, const Type& type) {
  const auto holding = [&](std::string what) {
    const Type& part = type.parts().front();
    return is_unknown(part) ? what : fmt::format("{} (each {})", what, describe(state, part));
  };
  switch (type.sort) {
    case Sort::Integer: return "an integer";
    case Sort::Boolean: return "a boolean";
    case Sort::Node: return type.is_none ? "none" : "a node";
    case Sort::Sequence: return holding("a sequence");
    case Sort::Set: return holding("a set");
    case Sort::Tuple: {
      std::string parts;
      for (std::size_t i = 0; i < type.parts().size(); ++i) {
        const std::vector<std::string>& fields = type.compound->fields;
        parts += (i > 0 ? ", " : "") + (fields.empty() ? "" : fields[i] + ": ") +
                 describe(state, type.parts()[i]);
      }
      return fmt::format("a tuple ({})", parts);
    }
    case Sort::Link: return "a link";
    case Sort::Unknown: return "a value";
    case Sort::Enum: break;
  }
  const std::vector<Name>& members = state.protocol.enums[type.enumeration];
  std::string listed = members[0].text;
  if (members.size() > 1) listed += ", " + members[1].text;
  return fmt::format("a member of enum {{ {}{} }}", listed, members.size() > 2 ? ", ..." : "");
}

std::string describe(const State& state, const Meaning& meaning) {
  switch (meaning.shape) {
    case Shape::Set: return "a set";
    case Shape::Event: return "an event";
    case Shape::Observer: return "an observer";
    case Shape::Place: {
      constexpr std::array nouns{"variable", "register", "variable", "input", "channel"};
      return fmt::format("{}the {} '{}'", meaning.is_part ? "a part of " : "",
                         nouns.at(static_cast<std::size_t>(meaning.storage->kind)),
                         meaning.storage->declaration->name.text);
    }
    default: return describe(state, meaning.type);
  }
}

void require_fit(State& state, const Type& wanted, const Type& found, const Location& where) {
  if (fits(wanted, found)) return;
  const auto refuse = [&] {
    fail_wanting(state, describe(state, wanted), {Shape::Value, found}, where,
                 conversion_advice(wanted, found));
  };
  // No caller relies on the fit, so for an editor the rest of the expression is still checked.
  if (!records(state, where)) refuse();
  state.errors.attempt(refuse);
}

void require_arity(const State& state, const Name& callee, std::size_t parameters,
                   const Call& call) {
  if (call.arguments.size() == parameters) return;
  state.errors.fail(call.where,
                    fmt::format("'{}' takes {} argument{}, not {}", callee.text, parameters,
                                parameters == 1 ? "" : "s", call.arguments.size()),
                    fmt::format("see its declaration on line {} of '{}'", callee.where.line,
                                callee.where.file->path),
                    callee.text);
}

}  // namespace stabcheck::syntax::check
