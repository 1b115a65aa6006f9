// One mistake should give one error. Those that may only follow from another are left out, and
// show once that one is put right.
#include "language/record.hpp"

#include <algorithm>

namespace stabcheck::syntax {

void Record::add_syntax_error(Diagnostic diagnostic) {
  const Location& where = diagnostic.where;
  const bool is_repeat = std::ranges::any_of(problems_, [&](const Problem& problem) {
    return problem.diagnostic.where.file == where.file &&
           problem.diagnostic.where.line == where.line;
  });
  note_repair(where.file.get(), where.line);
  if (!is_repeat && !is_full()) problems_.push_back({std::move(diagnostic)});
}

void Record::add_error(const InputError& error) {
  Problem problem{error.diagnostic()};
  if (const auto* checked = dynamic_cast<const CheckError*>(&error)) {
    if (lost_names_.contains(checked->name) || (checked->is_missing && lacks_names)) return;
    problem.call = checked->call;
  }
  const Location& where = problem.diagnostic.where;
  const auto is_here = [&](const Problem& other) { return other.diagnostic.where == where; };
  if (is_full() || is_repaired(where) || is_repaired(problem.call)) return;
  if (std::ranges::none_of(problems_, is_here)) problems_.push_back(std::move(problem));
}

}  // namespace stabcheck::syntax
