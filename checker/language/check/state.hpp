// The state of one run of the type checker: what the protocol declares, and what kind of code is at
// hand. The other headers of this folder each offer one job on it.
#pragma once

#include <deque>
#include <span>
#include <unordered_set>

#include "language/check/errors.hpp"
#include "language/draft.hpp"
#include "language/resolve.hpp"

namespace stabcheck::syntax::check {

/// The kind of code being checked, which decides what it may see and do.
struct Site {
  /// Uncalled code may do whatever any other may.
  enum class Kind : std::uint8_t { Constant, Loop, Rule, Property, Observer, Uncalled };
  Kind kind = Kind::Uncalled;
  std::string_view subject;         ///< What must be Constant: "a type".
  std::optional<Type> event_value;  ///< In a handler of reads or writes.
  bool sees_inputs = false;         ///< Of a requirement.

  [[nodiscard]] bool is_process() const { return kind == Kind::Loop || kind == Kind::Rule; }
};

/// What an expression may be beyond the ordinary. It passes through definitions and arguments.
enum class Allow : std::uint8_t {
  Nothing,
  Choice,   ///< `any`
  Mention,  ///< a bare register, as in an assertion's text
  AnyName,  ///< the name of anything, as in an argument that nothing uses
};

using Arguments = std::span<const Expression>;

/// A call's arguments and the context that they are written in.
struct Call {
  const Location& where;
  Arguments arguments;
  const Context& context;
};

/// Running totals. Their change over some code tells what that code holds.
struct Counts {
  std::size_t accesses = 0;
  std::size_t state_reads = 0;
  std::size_t foldable = 0;  ///< Parts that a network might make constant, though they read state.
};

struct State {
  explicit State(const Protocol& checked, Record* for_editor = nullptr)
      : protocol(checked), record(for_editor) {}

  const Protocol& protocol;
  Record* record;  ///< Only for an editor.
  Errors errors{protocol, record};

  Scope globals{.is_shared = true};
  std::deque<Role> roles;
  std::deque<Scope> module_scopes;
  /// For each member, the roles that have it.
  std::map<Symbol, std::vector<std::pair<const Role*, const Entry*>>> members;
  std::map<std::string_view, bool> labels;  ///< Whether the statement holds an access.
  bool labels_known = false;                ///< Set once every loop has been checked.
  std::set<std::string_view> rule_names;
  const Loop* first_loop = nullptr;
  const Rule* first_rule = nullptr;
  const Variable* first_channel = nullptr;
  std::map<const Entry*, bool> parameter_finished;  ///< False while its value is being checked.
  std::set<const Name*> expanded;                   ///< The callees that have been checked.
  const Name unknown_name{};  ///< Stands for what is passed to code that nothing calls.

  Site site;
  Counts counts;
  /// Set while the processes that code will meet are not known, so their members go unchecked.
  bool is_detached = false;
  const Role* host = nullptr;  ///< Holds the members of the module that is checked on its own.
  std::unordered_set<const void*> visited;  ///< Expressions and statements, if there is a record.
};

}  // namespace stabcheck::syntax::check
