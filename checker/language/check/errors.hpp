// How the type checker fails: it names the call that leads to an error, stops an expansion that
// grows too large, and for an editor records the error and goes on.
#pragma once

#include <fmt/format.h>

#include "language/check/meaning.hpp"
#include "language/override.hpp"
#include "language/protocol.hpp"
#include "language/record.hpp"

namespace stabcheck::syntax::check {

class Errors {
 public:
  /// A message with the name in place of "{}".
  using Message = fmt::format_string<const std::string&>;

  Errors(const Protocol& protocol, Record* record);

  /// `about` is the name that the message speaks of, if any.
  [[noreturn]] void fail(const Location& where, std::string message, std::string help,
                         std::string_view about = {}) const;
  [[noreturn]] void fail_at(const Name& name, Message message, std::string help) const;
  /// For a name that nothing declares.
  [[noreturn]] void fail_missing(const Name& name, Message message, std::string help) const;

  /// Runs `check`. With a record, an error ends only that, and makes this false.
  template <typename Check>
  bool attempt(Check check) {
    try {
      check();
      return true;
    } catch (const InputError& error) {
      if (record_ == nullptr) throw;
      record_error(error);
    } catch (const LimitPassed& limit) {
      if (depth_ > 0) throw;
      record_limit(limit);
    }
    return false;
  }

  /// Counts `work` against the limit on the size of the expanded protocol.
  void spend(std::size_t work, const Location& where);
  /// Counts one level against the limit on its depth, while the result lives.
  [[nodiscard]] Override<std::size_t> descend(const Location& where);

  const Expansion* innermost = nullptr;  ///< The latest of the expansions that are being checked.
  bool is_quiet = false;                 ///< Set while an editor wants types, but not errors.

 private:
  /// Not an InputError, so that it ends the whole expansion, which would only pass the limit again.
  struct LimitPassed {
    Diagnostic diagnostic;
  };

  [[nodiscard]] CheckError with_call(const Location& where, std::string message, std::string help,
                                     std::string_view about) const;
  [[noreturn]] void fail_on_limit(const Location& where, std::string message) const;
  void record_error(const InputError& error);
  void record_limit(const LimitPassed& limit);

  const Protocol& protocol_;
  Record* record_;
  std::size_t names_ = 0;  ///< How many the protocol declares. Counted only with a record.
  std::size_t depth_ = 0;
  std::size_t work_ = 0;
  bool has_failed_ = false;
};

}  // namespace stabcheck::syntax::check
