// The parser's position in a list of tokens, and the errors that it reports from there.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "language/draft.hpp"
#include "language/lexer.hpp"
#include "language/syntax.hpp"

namespace stabcheck::syntax {

/// The few words that cannot be names. Every other keyword is one only in its own place.
bool is_reserved(std::string_view word);

class Cursor {
 public:
  /// Given a `draft`, it reads that one's tokens instead of `text`, and keeps its log.
  Cursor(std::string_view text, const Location& start, Draft* draft = nullptr);
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;
  ~Cursor();

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  /// Whether that token is this word or symbol.
  [[nodiscard]] bool at(std::string_view spelling, std::size_t ahead = 0) const;
  [[nodiscard]] bool at(Token::Kind kind, std::size_t ahead = 0) const;
  [[nodiscard]] bool at_name(std::size_t ahead = 0) const;
  [[nodiscard]] bool at_statement_end(std::size_t ahead = 0) const;

  const Token& take();
  bool accept(std::string_view spelling);
  /// Accepts a keyword that continues a statement, unless it is a name that starts the next one.
  bool accept_continuation(std::string_view word);
  void expect(std::string_view spelling, std::string help);
  /// Takes the bracket that closes the one at position `open`.
  void close(std::size_t open);
  void end_statement();
  /// Skips separators. False, past the brace, at the end of the block opened at position `open`.
  bool more_in_block(std::size_t open);

  /// `what` is what the name is of: "a parameter". `refers_to` is for a name that must have been
  /// declared as that kind of thing.
  Name name(std::string_view what, std::optional<Entity> refers_to = {});
  /// The digits of a number, without leading zeros.
  std::string digits();
  std::int64_t number();
  /// A quoted text, with its escapes undone.
  Name text(std::string_view what, std::string help);

  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] Location here() const;
  /// From the token at position `start` to the last one taken, or to the end of the first's line.
  [[nodiscard]] Location since(std::size_t start) const;
  /// The tokens taken since position `start`, in their plain spelling.
  [[nodiscard]] std::string spelling_since(std::size_t start) const;

  /// Reports that `wanted` should be here. A syntax hint, if there is one, replaces `help`.
  [[noreturn]] void fail_expecting(std::string_view wanted, std::string help,
                                   Insertion insertion = {}) const;
  /// The same for one word or symbol.
  [[noreturn]] void fail_without(std::string_view spelling, std::string help) const;
  /// Logs what would repair the error that the caller is about to throw.
  void suggest(Insertion insertion) const;

  /// Counts tokens that stand in the tree more than once.
  void count_copies(std::size_t tokens, const Location& where);

  /// Holds levels of nesting until it goes out of scope.
  class Nesting {
   public:
    explicit Nesting(Cursor& cursor);
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { cursor_.depth_ = outer_; }
    void deepen();

   private:
    Cursor& cursor_;
    std::size_t outer_;
  };

  /// While set, `=` ends an expression instead of being a mistake for `==`.
  bool in_type = false;
  /// Each `enum` parsed so far.
  std::vector<std::vector<Name>> enums;

 private:
  [[nodiscard]] Location place(const Token& token) const;
  /// Notes in the log that the next item starts here.
  void start_item();

  std::shared_ptr<const SourceFile> file_;
  ParseLog* log_;
  std::vector<Token> own_tokens_;
  const std::vector<Token>& tokens_;
  std::size_t position_ = 0;
  std::size_t depth_ = 0;
  std::size_t copies_ = 0;
};

}  // namespace stabcheck::syntax
