// The wording that the checker's errors share, and its limits on expansion.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "language/check/checker.hpp"
#include "language/draft.hpp"
#include "language/limits.hpp"
#include "language/syntax_hints.hpp"
#include "support/suggest.hpp"

namespace stabcheck::syntax::check {
namespace {

using Sort = Type::Sort;

struct ErrorInCall : InputError {
  ErrorInCall(Diagnostic diagnostic, Location place)
      : InputError(std::move(diagnostic)), call(std::move(place)) {}
  Location call;
};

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

/// The call that enters a callee for the second time, if it is then entered a third.
const Frame* find_recursion(const Frame* innermost) {
  std::vector<const Frame*> chain;
  for (const Frame* frame = innermost; frame != nullptr; frame = frame->caller) {
    chain.push_back(frame);
  }
  std::map<const Name*, std::vector<const Frame*>> entries;
  for (auto frame = chain.rbegin(); frame != chain.rend(); ++frame) {
    std::vector<const Frame*>& earlier = entries[(*frame)->callee];
    if (earlier.size() == 2) return earlier.back();
    earlier.push_back(*frame);
  }
  return nullptr;
}

}  // namespace

void Checker::fail(const Location& where, std::string message, std::string help) const {
  // The same text may be right for another call, so say which one the user wrote.
  const auto call = std::find_if(frames_.rbegin(), frames_.rend(), [&](const Frame* frame) {
    return frame->call->file == protocol_.files.front() &&
           (frame->call->file != where.file || frame->call->line != where.line);
  });
  if (call != frames_.rend()) {
    const Location& place = *(*call)->call;
    help += fmt::format(" (reached through '{}' on line {}{})", (*call)->callee->text, place.line,
                        place.file == where.file ? "" : fmt::format(" of '{}'", place.file->path));
    throw ErrorInCall({where, std::move(message), std::move(help)}, place);
  }
  throw InputError(where, std::move(message), std::move(help));
}

// An error can recur at each expansion, so it counts as work: unwinding, and the search of all
// names for one to suggest.
void Checker::report(const InputError& error) const {
  const auto* in_call = dynamic_cast<const ErrorInCall*>(&error);
  const Location call = in_call != nullptr ? in_call->call : Location{};
  if (!quiet_) record_->add_error(error.diagnostic(), call);
  has_failed_ = true;
  work_ += limits::expanded_size / 10'000 + globals_.entries.size() + members_.size() +
           rule_names_.size() + labels_.size() + protocol_.properties.size();
  if (work_ > limits::expanded_size) throw Incomplete("there are too many errors to go on");
}

void Checker::report(const Overrun& overrun) const {
  const bool is_spent_on_errors = has_failed_ && work_ > limits::expanded_size;
  if (!quiet_ && !is_spent_on_errors) record_->add_error(overrun.diagnostic);
  work_ += limits::expanded_size / 100;
  has_failed_ = true;
}

void Checker::fail_wanting(std::string_view wanted, const Meaning& found, const Location& where,
                           std::string help) const {
  if (found.shape == Shape::Event) {
    help =
        "events are joined with 'or', in a handler or after infinitely often, eventually, "
        "reachable and leads to";
  } else if (found.shape == Shape::Observer) {
    help = "observers are joined with 'and', after 'always' or 'stabilizes to'";
  }
  fail(where, fmt::format("expected {}, found {}", wanted, describe(found)), std::move(help));
}

void Checker::fail_on_unknown(const Name& name, const Context& context) const {
  if (name.text == "read" || name.text == "write") {
    fail(name.where, fmt::format("'{}' is a step of its own, not part of an expression", name.text),
         "write x := read(R), then use x; or write(R, e) as a statement");
  }
  if (members_.contains(name.symbols.member)) {
    if (context.process == Context::Process::None) {
      fail(name.where, fmt::format("'{}' belongs to a process, and none is named", name.text),
           fmt::format("write p.{0}, as in all p in nodes: ... p.{0} ...", name.text));
    }
    fail(name.where, fmt::format("'{}' is a member of a process, but not in scope here", name.text),
         "declare it in this process; top-level code gets a process's members as arguments");
  }
  std::vector<std::string> visible;
  for (const Scope* scope = context.scope; scope != nullptr; scope = scope->parent) {
    for (const Entry* entry : entries_of(*scope)) visible.push_back(entry->name->text);
  }
  for (const auto& entry : members_) visible.push_back(entry.second.front().second->name->text);
  for (std::string& builtin : builtin_names()) visible.push_back(std::move(builtin));
  visible.insert(visible.end(), {"true", "false", "none", "read", "write"});
  const std::string advice = advice_for(name.text);
  fail(name.where, fmt::format("unknown name '{}'", name.text),
       did_you_mean(name.text, visible,
                    advice.empty() ? "declare it, or import the file that does" : advice));
}

void Checker::fail_on_member(const Name& name, const Context& owner) const {
  if (name.text == probe) offer_members(owner.process != Context::Process::Own);
  std::vector<std::string> candidates = {"id", "degree", "neighbours", "next", "previous"};
  for (const auto& entry : members_) candidates.push_back(entry.second.front().second->name->text);
  const std::string advice = advice_for(name.text);
  fail(name.where,
       fmt::format("{} member '{}'",
                   owner.role != nullptr ? "this process has no" : "no process has a", name.text),
       did_you_mean(
           name.text, candidates,
           advice.empty() ? "declare it in the process, with register, var or def" : advice));
}

// Recursion is diagnosed only here, since a procedure may come back to itself through an argument
// and still end.
void Checker::fail_on_limit(const Location& where, std::string message) const {
  const auto deepest = std::max_element(frames_.begin(), frames_.end(),
                                        [](auto* a, auto* b) { return a->depth < b->depth; });
  Diagnostic error{frames_.empty() ? where : *frames_.front()->call, std::move(message),
                   "each use of a definition or an argument counts anew: use fewer layers of them"};
  if (const Frame* again = find_recursion(deepest == frames_.end() ? nullptr : *deepest)) {
    error = {*again->call, fmt::format("'{}' is defined in terms of itself", again->callee->text),
             "nothing can be recursive: use a quantifier, a 'for' or a variable"};
  }
  if (record_ != nullptr) throw Overrun{std::move(error)};
  throw InputError(std::move(error));
}

std::string Checker::describe(const Type& type) const {
  const auto holding = [&](std::string what) {
    const Type& part = type.parts().front();
    return is_unknown(part) ? what : fmt::format("{} (each {})", what, describe(part));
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
                 describe(type.parts()[i]);
      }
      return fmt::format("a tuple ({})", parts);
    }
    case Sort::Link: return "a link";
    case Sort::Unknown: return "a value";
    case Sort::Enum: break;
  }
  const std::vector<Name>& members = protocol_.enums[type.enumeration];
  std::string listed = members[0].text;
  if (members.size() > 1) listed += ", " + members[1].text;
  return fmt::format("a member of enum {{ {}{} }}", listed, members.size() > 2 ? ", ..." : "");
}

std::string Checker::describe(const Meaning& meaning) const {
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
    default: return describe(meaning.type);
  }
}

void Checker::require_fit(const Type& wanted, const Type& found, const Location& where) const {
  if (fits(wanted, found)) return;
  const auto refuse = [&] {
    fail_wanting(describe(wanted), {Shape::Value, found}, where, conversion_advice(wanted, found));
  };
  // Nothing rests on the fit, so the rest of the expression can still be checked.
  if (!records(where)) refuse();
  attempt(refuse);
}

void Checker::require_arity(const Name& callee, std::size_t parameters, const Call& call) const {
  if (call.arguments.size() == parameters) return;
  fail(call.where,
       fmt::format("'{}' takes {} argument{}, not {}", callee.text, parameters,
                   parameters == 1 ? "" : "s", call.arguments.size()),
       fmt::format("see its declaration on line {} of '{}'", callee.where.line,
                   callee.where.file->path));
}

void Checker::spend(std::size_t work, const Location& where) {
  work_ += work;
  if (work_ <= limits::expanded_size) return;
  fail_on_limit(where,
                fmt::format("the protocol expands to more than {} terms", limits::expanded_size));
}

Override<std::size_t> Checker::descend(const Location& where) {
  spend(1, where);
  if (depth_ >= limits::expanded_height) {
    fail_on_limit(where,
                  fmt::format("this expands to more than {} levels", limits::expanded_height));
  }
  return {depth_, depth_ + 1};
}

}  // namespace stabcheck::syntax::check
