// The checks that need no network. Arguments are passed by name, so the checker walks the program
// as if every call were expanded, but takes both branches of every condition and each loop once.
// What nothing calls is then walked on its own, with parameters that fit everything.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "language/check/meaning.hpp"
#include "language/protocol.hpp"
#include "language/record.hpp"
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
};

/// What an expression may be beyond the ordinary. It passes through definitions and arguments.
enum class Allow : std::uint8_t {
  Nothing,
  Choice,   ///< `any`
  Mention,  ///< a bare register, as in an assertion's text
  AnyName,  ///< the name of anything, as in an argument that nothing uses
};

/// Gives a variable another value until the end of the block.
template <typename Value>
class Override {
 public:
  Override(Value& variable, Value value)
      : variable_(variable), saved_(std::exchange(variable, std::move(value))) {}
  Override(const Override&) = delete;
  Override& operator=(const Override&) = delete;
  ~Override() { variable_ = std::move(saved_); }

 private:
  Value& variable_;
  Value saved_;
};

/// `context` with `scope` as its innermost one.
inline Context within(const Scope& scope, Context context) {
  context.scope = &scope;
  return context;
}

class Checker {
 public:
  /// Declares every name, and checks the parameters, of which `overrides` replace their namesakes.
  /// Given a `record`, it writes each error there and goes on, or throws Incomplete after too many.
  explicit Checker(const Protocol& protocol, std::span<const Parameter> overrides = {},
                   Record* record = nullptr);
  Checker(const Checker&) = delete;
  Checker& operator=(const Checker&) = delete;

  void check_everything();

 private:
  using Shape = Meaning::Shape;
  using Arguments = std::span<const Expression>;

  /// A call's arguments and the context that they are written in.
  struct Call {
    const Location& where;
    Arguments arguments;
    const Context& context;
    const Name* callee = nullptr;  ///< As it is written, for the record.
  };

  /// A limit on expansion was passed. Going on within the expansion would only pass it again.
  struct Overrun {
    Diagnostic diagnostic;
  };

  /// Runs `check`. With a record, an error ends only that, and makes this false.
  template <typename Check>
  bool attempt(Check check) const {
    try {
      check();
      return true;
    } catch (const InputError& error) {
      if (record_ == nullptr) throw;
      report(error);
    } catch (const Overrun& overrun) {
      if (depth_ > 0) throw;
      report(overrun);
    }
    return false;
  }

  /// The scope and the frame of a callee's body, while it is being checked.
  class Expansion {
   public:
    Expansion(Checker& checker, const Entry& callee, const std::vector<Name>& parameters,
              const Call& call, const Context& process);
    Expansion(const Expansion&) = delete;
    Expansion& operator=(const Expansion&) = delete;
    ~Expansion() { checker_.frames_.pop_back(); }
    [[nodiscard]] const Context& context() const { return context_; }
    void check_unused_arguments() const { checker_.check_unused(parameters_); }

   private:
    Checker& checker_;
    Scope parameters_;
    Frame frame_;
    Context context_;
  };

  /// Declares binders, each in the scope of those before it.
  class Binding {
   public:
    Binding(Checker& checker, const std::vector<Binder>& binders, const Context& outer,
            std::string_view constant_subject = {});
    Binding(const Binding&) = delete;
    Binding& operator=(const Binding&) = delete;
    [[nodiscard]] const Context& context() const { return context_; }
    [[nodiscard]] Type last_type() const { return last_type_; }

   private:
    Scope scope_;
    Context context_;
    Type last_type_;
  };

  // errors.cpp
  [[noreturn]] void fail(const Location& where, std::string message, std::string help) const;
  [[noreturn]] void fail_wanting(std::string_view wanted, const Meaning& found,
                                 const Location& where, std::string help = {}) const;
  [[noreturn]] void fail_on_unknown(const Name& name, const Context& context) const;
  [[noreturn]] void fail_on_member(const Name& name, const Context& owner) const;
  [[noreturn]] void fail_on_limit(const Location& where, std::string message) const;
  void report(const InputError& error) const;
  void report(const Overrun& overrun) const;
  [[nodiscard]] std::string describe(const Type& type) const;
  [[nodiscard]] std::string describe(const Meaning& meaning) const;
  void require_fit(const Type& wanted, const Type& found, const Location& where) const;
  void require_arity(const Name& callee, std::size_t parameters, const Call& call) const;
  void spend(std::size_t work, const Location& where);
  [[nodiscard]] Override<std::size_t> descend(const Location& where);

  // declarations.cpp
  static Entry& declare(Scope& scope, const Entry& entry);
  static void declare_variable(Scope& scope, const Variable& variable, Storage::Kind kind,
                               const Scope* home);
  static void declare_unknown(Scope& scope, const std::vector<Name>& parameters);
  void declare_top_level();
  void take_members(Role& role, const std::vector<Member>& members, const Scope* home);
  void take_module(Role& role, const Use& use, const Scope* home);
  Entry& parameter_named(const Name& name);
  void check_parameter(const Entry& entry, const Location& use);
  void check_variable(Storage& storage, const Context& context);
  void check_input(const Input& input);
  void check_variables(Role& role);
  void check_code(const Role& role);
  void check_member(const Member& member, const Context& context);
  void check_model(const Role& role);
  void check_uncalled(const Entry& entry, const Role* role);
  void check_alone(const Entry& entry, const Role* role);
  void check_uncalled_members(const Role& role);

  // names.cpp
  const Entry* lookup(const Name& name, const Context& context);
  void reject_capture(const Name& name, const Entry& entry, const Scope& scope);
  std::pair<const Expression*, Context> through_arguments(const Expression& expression,
                                                          Context context);
  [[nodiscard]] std::optional<Builtin> builtin_named(const Name& name) const;
  Meaning name_meaning(const Expression& name, const Context& context, Allow allow);
  Meaning entry_meaning(const Entry& entry, const Location& use, const Context& context,
                        Allow allow);
  Meaning declared_meaning(const Entry& entry, const Location& use, const Context& context,
                           Allow allow);
  Meaning builtin_meaning(Builtin builtin, const Name& name, const Context& context);
  Meaning call_meaning(const Expression& expression, const Context& context, Allow allow);
  Meaning callee_meaning(const Expression& expression, const Context& context, Allow allow);
  Meaning builtin_call(Builtin builtin, const Name& name, const Call& call);
  Meaning expand(const Entry& callee, const Call& call, const Context& process, Allow allow);
  void check_unused(const Scope& parameters);

  // members.cpp
  const Name* bare_name(const Expression& expression, const Context& context);
  const Name& name_passed_as(const Name& name, const Context& context, Symbol Symbols::*as);
  const Name& member_name(const Name& written, const Context& context);
  Meaning member_meaning(const Expression& member, const Context& context, const Call* call,
                         Allow allow);
  Meaning meaning_at(const Context& owner, const Expression& expression, const Context& context,
                     const Call* call = nullptr);
  Meaning member_named(const Context& owner, const Name& name, const Call* call, Allow allow);
  Meaning bare_register(const Name& name);
  Meaning join_roles(const Meaning& a, const Meaning& b, const Name& name);

  // places.cpp
  Meaning indexed(Meaning array, const Expression& expression, const Context& context);
  Meaning load(const Meaning& meaning, const Location& where);
  void require_whole(const Meaning& place, const Location& where) const;
  void observe_state(std::string_view what, const Location& where);

  // expressions.cpp
  Meaning meaning_by_kind(const Expression& expression, const Context& context, Allow allow);
  Type value(const Expression& expression, const Context& context, Allow allow = Allow::Nothing);
  void expect(const Type& type, const Expression& expression, const Context& context,
              Allow allow = Allow::Nothing);
  Type set(const Expression& expression, const Context& context);
  Type set_of_values(const Expression& expression, const Context& context);
  Type common_type(Arguments operands, const Context& context);
  void require_ordered(const Type& type, const Location& where) const;
  Meaning formula(const Expression& expression, const Context& context, Shape also);
  Meaning logic_meaning(const Expression& expression, const Context& context);
  Meaning conditional_meaning(const Expression& expression, const Context& context, Allow allow);
  Meaning quantifier_meaning(const Expression& expression, const Context& context);
  Meaning operator_meaning(const Expression& expression, const Context& context);
  Meaning set_meaning(const Expression& expression, const Context& context);
  Meaning choice_meaning(const Expression& expression, const Context& context, Allow allow);

  // compounds.cpp
  [[nodiscard]] Type joined(const Type& a, const Type& b, const Location& where) const;
  Meaning compound_meaning(const Expression& expression, const Context& context);
  Meaning sum_meaning(const Expression& expression, const Context& context);
  Meaning field_meaning(Meaning tuple, const Name& field);
  Meaning cell_meaning(Meaning sequence, const Expression& expression, const Context& context);
  Meaning size_meaning(const Call& call);
  Meaning closure_meaning(const Call& call);

  // messages.cpp
  void check_send(const Statement& statement, const Context& context);
  void check_receive(const Receive& receive, const Context& context);
  void check_priority(const Priority& priority, const Role& role);

  // statements.cpp. A bool says that on every network, some way through passes no access.
  bool check_block(const Block& block, const Context& context);
  bool check_by_kind(const Statement& statement, const Context& context);
  bool check_condition(const Expression& condition, const Context& context);
  bool check_call(const Expression& expression, const Context& context);
  bool check_labelled(const Statement& statement, const Context& context);
  void check_cycle(const Block& body, const Location& where, const Context& context);
  Type check_target(const Expression& target, const Context& context);
  void check_access(const Statement& statement, const Context& context);
  void check_assertion(const Statement& statement, const Context& context);
  void require_loop(const Statement& statement, std::string_view word) const;

  // claims.cpp
  Meaning event_meaning(const Expression& event, const Context& context);
  void check_rule_name(const Name& written, const Context& context);
  void check_label(const Expression& at, const Context& context);
  void check_observer(const Observer& observer, const Context& context);
  void check_property(const Property& property);
  void check_lemma(const Lemma& lemma);
  void check_setting(const ExpectBlock::Setting& setting);
  void check_claims();

  // recovery.cpp
  Meaning meaning(const Expression& expression, const Context& context,
                  Allow allow = Allow::Nothing);
  bool check_statement(const Statement& statement, const Context& context);
  void glance(const Expression& expression, const Context& context);
  Scope bind_unknown(const std::vector<Binder>& binders, const Context& context);
  void note_suffix(const Expression& expression, const Context& context, const Meaning& found);

  // recording.cpp
  [[nodiscard]] bool records(const Location& where) const;
  [[nodiscard]] std::string describe_fully(const Meaning& meaning) const;
  void note_use(const Location& use, const Entry& entry) const;
  bool note_formal(const Name& name, const Context& context) const;
  void note_builtin(const Name& name) const;
  void note_members(const Name& name) const;
  void note_type(const Location& where, const Meaning& meaning) const;
  void note_declaration(const Name& name, Entity entity) const;
  void note_declarations(const Scope& scope) const;
  void note_by_name(const Name& name, Entity entity);
  void finish_record();
  void offer(const Entry& entry) const;
  void offer_in_scope(const Context& context) const;
  void offer_members(bool of_another) const;

  const Protocol& protocol_;
  const Name unknown_name_;  ///< Stands for what is passed to code that nothing calls.
  Scope globals_;
  std::deque<Role> roles_;
  std::deque<Scope> module_scopes_;
  /// For each name, the roles that have such a member.
  std::map<Symbol, std::vector<std::pair<const Role*, const Entry*>>> members_;
  std::map<std::string_view, bool> labels_;  ///< Whether the statement holds an access.
  std::set<std::string_view> rule_names_;
  const Loop* first_loop_ = nullptr;
  const Rule* first_rule_ = nullptr;
  const Variable* first_channel_ = nullptr;
  std::map<const Entry*, bool> parameter_finished_;
  std::set<const Name*> expanded_;

  Site site_;
  /// Set while the processes that code will meet are not known, so their members go unchecked.
  bool detached_ = false;
  bool labels_known_ = false;
  std::vector<const Frame*> frames_;
  std::size_t depth_ = 0;
  mutable std::size_t work_ = 0;

  Record* record_;
  mutable bool has_failed_ = false;
  bool quiet_ = false;          ///< Set while names are wanted, but errors are not.
  const Role* host_ = nullptr;  ///< Holds the members of the module that is checked on its own.
  /// Names that are matched with their declarations at the end.
  std::set<std::tuple<Location, Entity, std::string>> named_later_;
  std::unordered_set<const void*> visited_;                ///< Expressions and statements.
  std::unordered_map<const Expression*, Meaning> latest_;  ///< What each last meant.

  /// Running totals. Their change over some code tells what it holds.
  struct Tally {
    std::size_t accesses = 0;
    std::size_t state_reads = 0;
    std::size_t foldable = 0;  ///< Parts that a network might decide, though they read the state.
  } tally_;
};

}  // namespace stabcheck::syntax::check
