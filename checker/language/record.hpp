// What the front end finds out for an editor, beyond the resolved tree: every error instead of the
// first, and what only the type checker knows of each name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "support/error.hpp"

namespace stabcheck::syntax {

/// An error in names or types, with what an editor needs to decide whether and where to show it.
struct CheckError : InputError {
  using InputError::InputError;
  std::string name;         ///< The name that the error is about, if there is one.
  bool is_missing = false;  ///< Whether the error is that nothing declares that name.
  Location call;            ///< The call in the protocol's own file that leads to it, if any.
};

struct Problem {
  Diagnostic diagnostic;
  Location call;  ///< As a CheckError's.
};

class Record {
 public:
  static constexpr std::size_t error_limit = 100;

  /// Keeps the first syntax error of each line.
  void add_syntax_error(Diagnostic diagnostic);
  /// Keeps the first error at each place, unless it may only follow from another.
  void add_error(const InputError& error);
  [[nodiscard]] const std::vector<Problem>& problems() const { return problems_; }
  [[nodiscard]] bool is_full() const { return problems_.size() >= error_limit; }

  /// Says that on this line the tree differs from the text.
  void note_repair(const SourceFile* file, std::uint32_t line) { repaired_.emplace(file, line); }
  [[nodiscard]] bool is_repaired(const Location& where) const {
    return repaired_.contains({where.file.get(), where.line});
  }
  /// Says that text which could not be parsed may have declared `name`.
  void note_lost_name(const std::string& name) { lost_names_.insert(name); }

  /// Whether a whole file or module is missing, so that any name may have been declared there.
  bool lacks_names = false;

  // By the place where a name is written. Code is checked for each call and each role, so one name
  // may have several types and declarations.
  std::map<Location, std::set<std::string>> types;  ///< As messages describe them: "an integer".
  /// The members of one spelling share a symbol. These are the declarations that apply in the roles
  /// at hand: none, if the name means a built-in there.
  std::map<Location, std::shared_ptr<std::set<Location>>> members;
  std::set<Location> fields;  ///< The names that follow a tuple and a '.'.

  /// The names that could stand in the place of the probe, with the places of their declarations.
  /// A built-in has none.
  std::map<std::string, Location> offers;
  std::set<std::string> offered_fields;
  bool wants_rule = false;  ///< Whether the probe is the `name` of enabled(p, name).

 private:
  std::vector<Problem> problems_;
  std::set<std::pair<const SourceFile*, std::uint32_t>> repaired_;
  std::set<std::string> lost_names_;
};

}  // namespace stabcheck::syntax
