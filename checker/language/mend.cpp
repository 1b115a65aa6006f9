// Recovery from syntax errors by repairing the tokens, so that the parser itself needs none. At an
// error, the rest of the item is cut off and the parser is given whatever it asks for, with a hole
// for each name and expression, until the item is whole. A body that was cut off is put back when
// the parser asks for it. An item that cannot be completed is dropped. Then the file is parsed
// anew.
#include "language/mend.hpp"

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>

#include "language/layout.hpp"
#include "support/text.hpp"

namespace stabcheck::syntax {
namespace {

/// Each repair parses the file again, so a large file gets fewer of them.
constexpr std::size_t tokens_to_reparse = 2'000'000;
constexpr std::size_t most_parses = 1000;
constexpr int insertions_in_one_item = 24;

bool is_one_of(const Token& token, std::initializer_list<std::string_view> words) {
  return token.kind == Token::Kind::Word && std::ranges::find(words, token.text) != words.end();
}

/// Where `tail` goes on with the body that `wanted` begins, or its size.
std::size_t body_in(const std::vector<Token>& tail, std::string_view wanted) {
  for (std::size_t i = 0; i < tail.size(); ++i) {
    if (wanted == "'->'" && is_symbol(tail[i], "->")) return i;
    if ((wanted != "'{'" && wanted != "a statement") || !is_symbol(tail[i], "{")) continue;
    const std::size_t after = closing_brace(tail, i) + 1;
    if (after == tail.size() ||
        (after < tail.size() && is_one_of(tail[after], {"else", "until"}))) {
      return i;
    }
    i = after - 1;
  }
  return tail.size();
}

class Mender {
 public:
  Mender(std::shared_ptr<const SourceFile> file, Record& record)
      : file_(std::move(file)), record_(record) {}

  Mended run(std::optional<Point> caret) && {
    std::vector<Diagnostic> lexical;
    tokens() = tokenize(file_->text, {file_, 1, 1}, &lexical, Record::error_limit);
    for (Diagnostic& error : lexical) record_.add_syntax_error(std::move(error));
    if (caret) place_probe(*caret);
    const std::size_t known = record_.problems().size();
    parse();
    const std::optional<Diagnostic> first = error_;
    if (first) {
      balance_braces(tokens(), file_, record_);
      parse();
    }
    while (error_ && can_go_on()) mend();
    if (error_) give_up();
    // The file is wrong even if a line break that was taken as an end has made it parse.
    if (first && record_.problems().size() == known) record_.add_syntax_error(*first);
    find_keywords();
    return std::move(result_);
  }

 private:
  std::vector<Token>& tokens() { return result_.draft.tokens; }
  Trail& trail() { return result_.draft.trail; }
  std::vector<Token>::iterator at(std::size_t position) {
    return tokens().begin() + static_cast<std::ptrdiff_t>(position);
  }

  void parse() {
    parsed_ += std::max(tokens().size(), tokens_to_reparse / most_parses);
    error_.reset();
    trail() = {};
    try {
      result_.parsed = parse_file(file_, &result_.draft);
    } catch (const InputError& error) {
      error_ = error.diagnostic();
      error_->where.length = std::max(error_->where.length, 1U);
    }
    if (!trail().open_at_probe.empty() && !probe_was_cut_) look_round_probe();
  }

  bool can_go_on() {
    return !trail().open.empty() && trail().open.back().start + 1 < tokens().size() &&
           parsed_ < tokens_to_reparse && !record_.is_full();
  }

  /// Keeps the declarations before the one that failed.
  void give_up() {
    record_.add_syntax_error(*error_);
    record_.lacks_names = true;
    tokens().erase(at(trail().open.empty() ? 0 : trail().open.front().start), tokens().end() - 1);
    parse();
  }

  void insert(std::size_t position, Token::Kind kind, std::string_view text) {
    tokens().insert(at(position), token_after(tokens()[position - 1], kind, text));
  }

  std::vector<Token> cut(std::size_t from, std::size_t to) {
    std::vector<Token> taken(at(from), at(to));
    tokens().erase(at(from), at(to));
    if (std::ranges::any_of(taken, [](const Token& token) { return token.text == probe; })) {
      probe_was_cut_ = true;
      next_hole_ = probe;
    }
    return taken;
  }

  void mend() {
    const std::size_t start = trail().open.back().start;
    const std::size_t end = item_end(tokens(), start);
    // An unfinished line runs on into the next. Ending it brings the error back to where it is.
    if (end <= trail().position && tokens()[end].starts_line && end + 1 < tokens().size()) {
      insert(end, Token::Kind::Symbol, ";");
      return parse();
    }
    const Point place{error_->where.line, error_->where.column};
    std::size_t wrong = start;
    while (wrong < std::min(end, trail().position) && start_of(tokens()[wrong]) < place &&
           end_of(tokens()[wrong]) <= place) {
      ++wrong;
    }
    record_.add_syntax_error(*error_);
    const Token first = tokens()[start];
    const std::uint32_t last_line = tokens()[std::max(wrong, start + 1) - 1].line;
    for (std::uint32_t line = first.line; line <= last_line; ++line) {
      record_.damage(file_.get(), line);
    }
    const auto& open = trail().open;
    const bool is_statement =
        open.size() > 1 && !is_one_of(tokens()[open[open.size() - 2].start],
                                      {"process", "module", "observer", "expect"});
    const bool declares =
        !is_statement && !is_one_of(first, {"rule", "loop", "on", "receive", "priority", "require",
                                            "expect", "daemon", "fairness", "lemma"});
    const bool has_one_name = is_one_of(first, {"def", "param", "property"});
    if (declares && start + 1 < end) record_.doubt(tokens()[start + 1].text);
    if (is_one_of(first, {"import", "use"})) record_.lacks_names = true;

    const std::vector<Token> whole(at(start), at(end));
    std::vector<Token> lost = cut(wrong, end);
    insert_end(wrong, first);
    std::size_t marker = wrong;
    if (wrong == start || !complete(start, marker, lost)) {
      cut(start, marker);
      lost = whole;
      if (is_statement) leave_call(start, first);
      parse();
    }
    next_hole_ = hole;
    for (const Token& token : lost) {
      if (declares && !has_one_name && token.kind == Token::Kind::Word) record_.doubt(token.text);
    }
  }

  /// A ';' keeps the parser from reading on into the next item.
  void insert_end(std::size_t position, const Token& first) {
    const Token& previous = position == 0 ? first : tokens()[position - 1];
    tokens().insert(at(position), token_after(previous, Token::Kind::Symbol, ";"));
  }

  /// A dropped statement may have held an access, as a call of an unknown procedure may.
  void leave_call(std::size_t position, Token name) {
    name.kind = Token::Kind::Word;
    name.text = std::exchange(next_hole_, hole);
    tokens().insert(at(position), std::move(name));
    insert(position + 1, Token::Kind::Symbol, "(");
    insert(position + 2, Token::Kind::Symbol, ")");
  }

  /// Supplies tokens before the ';' at `marker` until the parser gets past it. Moves the body from
  /// `tail` into the item, if the parser asks for it.
  bool complete(std::size_t start, std::size_t& marker, std::vector<Token>& tail) {
    for (int count = 0; count < insertions_in_one_item && parsed_ < tokens_to_reparse; ++count) {
      parse();
      if (!error_) return true;
      if (trail().position != marker) {
        return trail().position > marker && trail().open.back().start != start;
      }
      // Any formula can start a property, as the premise of `leads to`.
      const bool is_premise = trail().wanted.empty() && is_one_of(tokens()[start], {"property"});
      const std::string wanted = is_premise ? "'leads'" : trail().wanted;
      if (const std::size_t body = body_in(tail, wanted); body < tail.size()) {
        tokens().erase(at(marker));
        tokens().insert(at(marker), tail.begin() + static_cast<std::ptrdiff_t>(body), tail.end());
        tail.resize(body);
        parse();
        return true;
      }
      if (!supply(wanted, marker)) return false;
    }
    return false;
  }

  bool supply(const std::string& wanted, std::size_t& marker) {
    const auto add = [&](Token::Kind kind, std::string_view text) { insert(marker++, kind, text); };
    const auto add_hole = [&] { add(Token::Kind::Word, std::exchange(next_hole_, hole)); };
    const auto add_call = [&] {
      add_hole();
      add(Token::Kind::Symbol, "(");
      add(Token::Kind::Symbol, ")");
    };
    if (wanted == "an expression" || wanted.starts_with("the name of")) {
      add_hole();
    } else if (wanted == "a statement") {
      add_call();
    } else if (wanted == "a quoted text") {
      add(Token::Kind::Text, "");
    } else if (wanted.starts_with('\'') && wanted.find('\'', 1) == wanted.size() - 1) {
      const std::string spelling = wanted.substr(1, wanted.size() - 2);
      add(spelling[0] >= 'a' && spelling[0] <= 'z' ? Token::Kind::Word : Token::Kind::Symbol,
          spelling);
      if (spelling == "{") add(Token::Kind::Symbol, "}");
    } else {
      return false;
    }
    return true;
  }

  /// Puts the probe in the place of the word that touches `caret`, or else at `caret`.
  void place_probe(Point caret) {
    const auto next = std::partition_point(tokens().begin(), tokens().end() - 1,
                                           [&](const Token& it) { return start_of(it) < caret; });
    const Token* before = next == tokens().begin() ? nullptr : &next[-1];
    const bool is_on_line = before != nullptr && before->line == caret.line;
    if (is_on_line && before->kind == Token::Kind::Text) {
      if (place_in_text(next - 1, caret)) return;
    }
    if (is_on_line && before->kind == Token::Kind::Number && caret <= end_of(*before)) return;
    if (is_in_comment(is_on_line ? end_of(*before).column : 1, caret)) return;
    auto word = next;
    if (is_on_line && before->kind == Token::Kind::Word && caret <= end_of(*before)) {
      word = next - 1;
    } else if (next->kind != Token::Kind::Word || start_of(*next) != caret) {
      if (next->line == caret.line) next->starts_line = false;
      word =
          tokens().insert(next, {Token::Kind::Word, !is_on_line, true, caret.line, caret.column});
    }
    word->text = probe;
    result_.surroundings.word = {file_, word->line, word->column, word->length};
    record_.damage(file_.get(), caret.line);
  }

  /// Whether `caret` lies in the quoted `text`, which may lack its closing quote.
  bool place_in_text(std::vector<Token>::iterator text, Point caret) {
    const auto length = static_cast<std::uint32_t>(count_characters(text->text));
    if (caret.column > text->column + 1 + length) return false;
    if (text != tokens().begin() && is_one_of(text[-1], {"import"})) {
      result_.surroundings = {{file_, text->line, text->column + 1, length}, true};
    }
    return true;
  }

  /// Only spaces and a comment can lie between the column `from` and `caret`.
  [[nodiscard]] bool is_in_comment(std::uint32_t from, Point caret) const {
    const std::string_view line = source_line(*file_, caret.line);
    std::size_t offset = 0;
    for (std::uint32_t column = 1; column < caret.column && offset < line.size(); ++column) {
      if (next_character(line, offset) == U'#' && column >= from) return true;
    }
    return false;
  }

  void look_round_probe() {
    const auto& open = trail().open_at_probe;
    const auto word = std::find_if(at(open.back().start), tokens().end(),
                                   [](const Token& token) { return token.text == probe; });
    Surroundings& surroundings = result_.surroundings;
    surroundings.keywords.assign(trail().tried.begin(), trail().tried.end());
    surroundings.name_of = trail().name_of;
    surroundings.previous = word == tokens().begin() ? "" : word[-1].text;
    surroundings.item = tokens()[open.back().start].text;
    up_to_probe_.assign(at(open.front().start), word + 1);
  }

  /// The parser also looks for words in order to refuse them. Keeps those that it would take.
  void find_keywords() {
    std::erase_if(result_.surroundings.keywords, [&](const std::string& word) {
      if (word[0] < 'a' || word[0] > 'z') return true;
      if (word == "language") return !result_.surroundings.previous.empty();
      Draft trial{up_to_probe_};
      trial.tokens.back().text = word;
      trial.tokens.push_back(token_after(trial.tokens.back(), Token::Kind::End, ""));
      try {
        parse_file(file_, &trial);
      } catch (const InputError&) {
        return trial.trail.position < up_to_probe_.size();
      }
      return false;
    });
  }

  std::shared_ptr<const SourceFile> file_;
  Record& record_;
  Mended result_;
  std::optional<Diagnostic> error_;  ///< Of the latest parse.
  std::size_t parsed_ = 0;           ///< Tokens, over all the parses.
  /// The probe, once it has been cut off, takes the place of the next hole. It is in the same
  /// scope.
  std::string_view next_hole_ = hole;
  bool probe_was_cut_ = false;
  std::vector<Token> up_to_probe_;  ///< From the start of its top-level declaration.
};

}  // namespace

Mended parse_mending(const std::shared_ptr<const SourceFile>& file, Record& record,
                     std::optional<Point> caret) {
  return Mender(file, record).run(caret);
}

}  // namespace stabcheck::syntax
