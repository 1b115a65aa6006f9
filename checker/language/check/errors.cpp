// The chain of open expansions tells which call leads to an error, and whether a limit was passed
// because of a recursion.
#include "language/check/errors.hpp"

#include <algorithm>

#include "language/limits.hpp"
#include "language/walk.hpp"

namespace stabcheck::syntax::check {
namespace {

/// `last` and the expansions that `link` leads to from it, with `last` at the end.
std::vector<const Expansion*> chain_to(const Expansion* last, const Expansion* Expansion::*link) {
  std::vector<const Expansion*> chain;
  for (; last != nullptr; last = last->*link) chain.push_back(last);
  std::reverse(chain.begin(), chain.end());
  return chain;
}

/// The call that enters a callee for the second time, if it is then entered a third.
const Expansion* find_recursion(const Expansion* last) {
  std::map<const Name*, std::vector<const Expansion*>> entries;
  for (const Expansion* expansion : chain_to(last, &Expansion::caller)) {
    std::vector<const Expansion*>& earlier = entries[expansion->callee];
    if (earlier.size() == 2) return earlier.back();
    earlier.push_back(expansion);
  }
  return nullptr;
}

}  // namespace

Errors::Errors(const Protocol& protocol, Record* record) : protocol_(protocol), record_(record) {
  if (record == nullptr) return;
  struct : Visitor {
    void declare(const Name& /*name*/, Symbol::Kind kind) {
      count += Symbol(kind, 0).is_local() ? 0 : 1;
    }
    std::size_t count = 0;
  } visitor;
  Walk{visitor}(protocol);
  names_ = visitor.count + protocol.properties.size();
}

// The same text may be right for another call, so the help says which one the user wrote.
CheckError Errors::with_call(const Location& where, std::string message, std::string help,
                             std::string_view about) const {
  Location call;
  for (const Expansion* open = innermost; open != nullptr && !call.file; open = open->outer) {
    const Location& place = *open->call;
    if (place.file != protocol_.files.front() ||
        (place.file == where.file && place.line == where.line))
      continue;
    help += fmt::format(" (reached through '{}' on line {}{})", open->callee->text, place.line,
                        place.file == where.file ? "" : fmt::format(" of '{}'", place.file->path));
    call = place;
  }
  CheckError error(where, std::move(message), std::move(help));
  error.name = about;
  error.call = call;
  return error;
}

void Errors::fail(const Location& where, std::string message, std::string help,
                  std::string_view about) const {
  throw with_call(where, std::move(message), std::move(help), about);
}

void Errors::fail_at(const Name& name, Message message, std::string help) const {
  fail(name.where, fmt::format(message, name.text), std::move(help), name.text);
}

void Errors::fail_missing(const Name& name, Message message, std::string help) const {
  CheckError error =
      with_call(name.where, fmt::format(message, name.text), std::move(help), name.text);
  error.is_missing = true;
  throw CheckError(error);
}

// An error can recur at each expansion, so it counts as work: unwinding, and the search of all
// names for one to suggest.
void Errors::record_error(const InputError& error) {
  if (!is_quiet) record_->add_error(error);
  has_failed_ = true;
  work_ += limits::expanded_size / 10'000 + names_;
  if (work_ > limits::expanded_size) throw Incomplete("there are too many errors to go on");
}

void Errors::record_limit(const LimitPassed& limit) {
  const bool is_spent_on_errors = has_failed_ && work_ > limits::expanded_size;
  if (!is_quiet && !is_spent_on_errors) record_->add_error(InputError(limit.diagnostic));
  work_ += limits::expanded_size / 100;
  has_failed_ = true;
}

// Recursion is diagnosed only here, since a procedure may come back to itself through an argument
// and still end.
void Errors::fail_on_limit(const Location& where, std::string message) const {
  const std::vector<const Expansion*> open = chain_to(innermost, &Expansion::outer);
  const auto deepest = std::ranges::max_element(open, {}, &Expansion::depth);
  Diagnostic error{open.empty() ? where : *open.front()->call, std::move(message),
                   "each use of a definition or an argument counts anew: use fewer layers of them"};
  if (const Expansion* again = find_recursion(open.empty() ? nullptr : *deepest)) {
    error = {*again->call, fmt::format("'{}' is defined in terms of itself", again->callee->text),
             "nothing can be recursive: use a quantifier, a 'for' or a variable"};
  }
  if (record_ != nullptr) throw LimitPassed{std::move(error)};
  throw InputError(std::move(error));
}

void Errors::spend(std::size_t work, const Location& where) {
  work_ += work;
  if (work_ <= limits::expanded_size) return;
  fail_on_limit(where,
                fmt::format("the protocol expands to more than {} terms", limits::expanded_size));
}

Override<std::size_t> Errors::descend(const Location& where) {
  spend(1, where);
  if (depth_ >= limits::expanded_height) {
    fail_on_limit(where,
                  fmt::format("this expands to more than {} levels", limits::expanded_height));
  }
  return {depth_, depth_ + 1};
}

}  // namespace stabcheck::syntax::check
