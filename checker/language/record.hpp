// What the front end writes down for an editor, which wants every error and what each name means.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "support/error.hpp"

namespace stabcheck::syntax {

/// What a name can stand for.
enum class Entity : std::uint8_t {
  Builtin,
  Parameter,
  Input,
  Type,
  Definition,
  Procedure,
  Module,
  Observer,
  Register,
  Variable,
  Channel,
  EnumMember,
  Field,
  Bound,   ///< By a binder or a `receive`.
  Formal,  ///< The parameter of a definition, a procedure, a module or an observer.
  Rule,
  Label,
  Property,
  Lemma,
  File,
};

/// One place where a name is written. Code is checked for each call and each role, so one name may
/// stand for several things.
struct Occurrence {
  Entity entity = Entity::Builtin;
  std::string name;
  std::set<Location> declarations;  ///< That of a declaration is its own place.
  std::set<std::string> types;      ///< As messages describe them: "an integer".
};

struct Problem {
  Diagnostic diagnostic;
  Location call;  ///< The call in the protocol's own file that leads to it, if there is one.
};

class Record {
 public:
  static constexpr std::size_t error_limit = 100;

  /// Keeps the first syntax error of each line.
  void add_syntax_error(Diagnostic diagnostic);
  /// Keeps the first error at each place, unless it may only follow from a syntax error.
  void add_error(Diagnostic diagnostic, Location call = {});
  [[nodiscard]] const std::vector<Problem>& problems() const { return problems_; }
  [[nodiscard]] bool is_full() const { return problems_.size() >= error_limit; }

  /// Says that the tree has something else on this line than the text has.
  void damage(const SourceFile* file, std::uint32_t line) { damaged_.emplace(file, line); }
  [[nodiscard]] bool is_damaged(const Location& where) const {
    return damaged_.contains({where.file.get(), where.line});
  }
  /// Says that text which could not be parsed may have declared `name`.
  void doubt(const std::string& name) { doubtful_.insert(name); }

  /// Notes that the name at `use` stands for the one at `declaration`.
  void link(const Location& use, const Location& declaration, Entity entity,
            const std::string& name);

  /// Whether a whole file or module is missing, so that any name may have been declared there.
  bool lacks_names = false;
  std::map<Location, Occurrence> names;
  /// The names that could stand in the place of the probe. Each has the place of its declaration.
  std::map<std::string, Occurrence> offers;
  bool wants_rule = false;  ///< Whether the probe is the `name` of enabled(p, name).

 private:
  [[nodiscard]] bool names_doubtful(const std::string& message) const;

  std::vector<Problem> problems_;
  std::set<std::pair<const SourceFile*, std::uint32_t>> damaged_;
  std::set<std::string> doubtful_;
};

}  // namespace stabcheck::syntax
