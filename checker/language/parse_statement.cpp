// Statements, and the text of assertions.
#include <fmt/format.h>

#include <utility>

#include "language/parser.hpp"
#include "language/syntax_hints.hpp"
#include "support/suggest.hpp"
#include "support/text.hpp"

namespace stabcheck::syntax {
namespace {

bool is_call_of(const Expression& expression, std::string_view name) {
  return expression.kind == Expression::Kind::Call &&
         expression.operands[0].kind == Expression::Kind::Name &&
         expression.operands[0].name.text == name;
}

/// What stands between braces in an assertion's text.
TextPart parse_placeholder(std::string_view text, const Location& start) {
  Cursor cursor(text, start);
  Expression value = parse_expression(cursor);
  if (!cursor.at(Token::Kind::End)) cursor.fail_without("}", "braces hold one expression");
  if (!cursor.enums.empty()) {
    throw InputError(value.where, "an enum cannot be declared in a text", "name it with 'type'");
  }
  if (value.kind == Expression::Kind::Name && value.name.text == "step") {
    return {.kind = TextPart::Kind::Step, .value = std::move(value)};
  }
  if (is_call_of(value, "step") && value.operands.size() == 2) {
    return {.kind = TextPart::Kind::StepOfAssignment, .value = std::move(value.operands[1])};
  }
  return {.kind = TextPart::Kind::Value, .value = std::move(value)};
}

/// The length of the braces that `text` starts with, and of what they hold.
std::size_t placeholder_length(std::string_view text, const Location& start) {
  std::size_t depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '{') ++depth;
    if (text[i] == '}' && --depth == 0) return i + 1;
  }
  throw InputError(start, "this '{' is never closed", "write {{ for a brace that is only text");
}

std::vector<TextPart> parse_text(Cursor& cursor) {
  if (!cursor.at(Token::Kind::Text)) {
    cursor.fail_expecting("a quoted text", "write assert c else \"what went wrong\"",
                          {Insertion::Kind::Text});
  }
  Location here = cursor.here();
  here.length = 1;
  ++here.column;
  std::vector<TextPart> parts;
  for (std::string_view rest = cursor.take().text; !rest.empty();) {
    const bool escaped = rest[0] == '\\' || rest.starts_with("{{") || rest.starts_with("}}");
    std::size_t length = escaped ? 1 : 0;
    if (rest[0] == '{' && !escaped) {
      length = placeholder_length(rest, here);
      parts.push_back(
          parse_placeholder(rest.substr(1, length - 2), {here.file, here.line, here.column + 1}));
    } else {
      if (parts.empty() || parts.back().kind != TextPart::Kind::Text) parts.emplace_back();
      append_utf8(parts.back().text, next_character(rest, length));
    }
    here.column += static_cast<std::uint32_t>(count_characters(rest.substr(0, length)));
    rest.remove_prefix(length);
  }
  return parts;
}

Statement parse_statement(Cursor& cursor);

void parse_if(Cursor& cursor, Statement& statement) {
  const std::size_t start = cursor.position() - 1;
  statement.kind = Statement::Kind::If;
  statement.value = parse_expression(cursor);
  statement.where = cursor.since(start);
  statement.body = parse_block(cursor);
  if (!cursor.accept("else")) return;
  if (cursor.at("if")) {
    statement.otherwise.push_back(parse_statement(cursor));
  } else {
    statement.otherwise = parse_block(cursor);
  }
}

[[noreturn]] void fail_on_statement(const Cursor& cursor, const Expression& start) {
  if (cursor.at("=") || (cursor.at("<") && cursor.at("-", 1))) {
    Location where = cursor.here();
    where.length = cursor.at("=") ? 1 : 2;
    throw InputError(where, fmt::format("'{}' does not assign", cursor.at("=") ? "=" : "<-"),
                     "write ':='");
  }
  if (cursor.at(","))
    cursor.fail_without(":=", "to assign several variables at once, write (a, b) := (1, 2)");
  if (start.kind != Expression::Kind::Name || cursor.at("==")) {
    cursor.fail_without(":=", "a statement assigns, as in x := e, or calls a procedure");
  }
  const std::string& word = start.name.text;
  std::string help = advice_for(word);
  if (word == "var" || word == "register" || word == "def" || word == "rule" || word == "loop" ||
      word == "property" || word == "process") {
    help = "a declaration stands outside any code: move it, or close the block before it";
  } else if (word == "until") {
    help = "write repeat { ... } until c";
  } else if (word == "read" || word == "write") {
    help = "write x := read(R), or write(R, e)";
  } else if (help.empty()) {
    help = did_you_mean(word, {"if", "for", "while", "repeat", "assert", "skip"},
                        fmt::format("write {0} := e to assign, or {0}() to call", word));
  }
  throw InputError(start.where, fmt::format("'{}' does not start a statement", word), help);
}

void parse_assignment(Cursor& cursor, Statement& statement) {
  statement.kind = Statement::Kind::Assign;
  statement.value = parse_expression(cursor);
  if (!is_call_of(statement.value, "read")) return;
  if (statement.value.operands.size() != 2) {
    throw InputError(statement.value.where, "'read' takes one register",
                     "write x := read(R), or x := read(i.R[self]) for neighbour i's");
  }
  statement.kind = Statement::Kind::Read;
  Expression source = std::move(statement.value.operands[1]);
  statement.value = std::move(source);
}

/// An assignment, an access or a call.
void parse_simple(Cursor& cursor, Statement& statement) {
  if (!cursor.at_name() && !cursor.at("(")) {
    cursor.fail_expecting(
        "a statement",
        cursor.at("-") ? "a comment starts with '#'" : "assign, as in x := e, or write 'skip'",
        {Insertion::Kind::Statement});
  }
  if (cursor.at_name() && (cursor.at(Token::Kind::Word, 1) || cursor.at("-", 1))) {
    const Name word = cursor.name("a variable");
    fail_on_statement(cursor, {.kind = Expression::Kind::Name, .name = word, .where = word.where});
  }
  Expression first = parse_term(cursor);
  if (cursor.accept(":=")) {
    statement.target = std::move(first);
    parse_assignment(cursor, statement);
  } else if (is_call_of(first, "write")) {
    if (first.operands.size() != 3) {
      throw InputError(first.where, "'write' takes a register and a value", "write(R[i], e)");
    }
    statement.kind = Statement::Kind::Write;
    statement.target = std::move(first.operands[1]);
    statement.value = std::move(first.operands[2]);
  } else if (first.kind == Expression::Kind::Call && cursor.at("{")) {
    fail_on_statement(cursor, first.operands[0]);
  } else if (first.kind == Expression::Kind::Call && !cursor.at("=")) {
    statement.kind = Statement::Kind::Call;
    statement.value = std::move(first);
  } else {
    fail_on_statement(cursor, first);
  }
}

void parse_send(Cursor& cursor, Statement& statement) {
  const char* help = "write send C(e) to j, where C is a channel of this process";
  statement.kind = Statement::Kind::Send;
  const std::size_t start = cursor.position();
  Expression channel =
      finish(cursor, start,
             {.kind = Expression::Kind::Name, .name = cursor.name("a channel", Entity::Channel)});
  if (!cursor.at("(") || cursor.at(")", 1)) cursor.fail_expecting("a message in brackets", help);
  statement.value = parse_brackets(cursor);
  cursor.expect("to", help);
  statement.target =
      finish(cursor, start, make(Expression::Kind::Index, std::move(channel), parse_term(cursor)));
}

/// The statements that start with a keyword and hold no block.
bool parse_leaf(Cursor& cursor, Statement& statement) {
  if (cursor.at_name(1) && cursor.accept("send")) {
    parse_send(cursor, statement);
    return true;
  }
  if (cursor.accept("skip")) return true;
  if (!cursor.accept("assert")) return false;
  statement.kind = Statement::Kind::Assert;
  statement.value = parse_expression(cursor);
  if (cursor.accept("else")) statement.text = parse_text(cursor);
  return true;
}

/// The place of such a statement is its head, without the block.
bool parse_compound(Cursor& cursor, Statement& statement) {
  const std::size_t start = cursor.position();
  if (cursor.accept("for")) {
    statement.kind = Statement::Kind::For;
    statement.binders = parse_binders(cursor);
  } else if (cursor.accept("while")) {
    statement.kind = Statement::Kind::While;
    statement.value = parse_expression(cursor);
  } else if (cursor.accept("repeat")) {
    statement.kind = Statement::Kind::Repeat;
  } else {
    return false;
  }
  statement.where = cursor.since(start);
  statement.body = parse_block(cursor);
  if (statement.kind == Statement::Kind::Repeat) {
    cursor.expect("until", "write repeat { ... } until c; what runs forever is loop { ... }");
    statement.value = parse_expression(cursor);
  }
  return true;
}

void parse_labelled(Cursor& cursor, Statement& statement) {
  statement.kind = Statement::Kind::Labelled;
  statement.label = cursor.name("a label");
  statement.where = statement.label.where;
  cursor.take();
  if (cursor.at("{")) {
    statement.body = parse_block(cursor);
  } else {
    statement.body.push_back(parse_statement(cursor));
  }
}

Statement parse_statement(Cursor& cursor) {
  const Cursor::Nesting nesting(cursor);
  const std::size_t start = cursor.position();
  Statement statement;
  const bool assigns = cursor.at(":=", 1) || cursor.at("[", 1) || cursor.at(".", 1);
  if (cursor.at_name() && cursor.at(":", 1)) {
    parse_labelled(cursor, statement);
  } else if (cursor.accept("if")) {
    parse_if(cursor, statement);
  } else if (assigns || !parse_compound(cursor, statement)) {
    if (assigns || !parse_leaf(cursor, statement)) parse_simple(cursor, statement);
    statement.where = cursor.since(start);
  }
  return statement;
}

}  // namespace

Block parse_block(Cursor& cursor) {
  const std::size_t open = cursor.position();
  cursor.expect("{", cursor.at("then") ? "as a statement, write if c { ... } else { ... }"
                                       : "a block is written { ... }, even for one statement");
  Block block;
  while (cursor.more_in_block(open)) {
    block.push_back(parse_statement(cursor));
    cursor.end_statement();
  }
  return block;
}

Block parse_rule_body(Cursor& cursor) {
  if (cursor.at("{")) return parse_block(cursor);
  Block block;
  do {
    block.push_back(parse_statement(cursor));
  } while (cursor.accept(","));
  return block;
}

}  // namespace stabcheck::syntax
