// The expressions that bind tightest: names, literals and brackets, with members, indices and
// calls.
#include <fmt/format.h>

#include <utility>

#include "language/limits.hpp"
#include "language/parser.hpp"

namespace stabcheck::syntax {
namespace {

using Kind = Expression::Kind;

/// Up to and including the bracket that closes the one at position `open`.
std::vector<Expression> parse_list(Cursor& cursor, std::size_t open, std::string_view closing) {
  const bool in_type = std::exchange(cursor.in_type, false);
  std::vector<Expression> items;
  while (!cursor.at(closing)) {
    items.push_back(parse_expression(cursor));
    if (!cursor.accept(",")) break;
  }
  cursor.close(open);
  cursor.in_type = in_type;
  return items;
}

Expression parse_braces(Cursor& cursor) {
  const std::size_t open = cursor.position();
  const bool is_drawn_from = open > 0 && cursor.spelling_since(open - 1) == "random";
  cursor.take();
  if (at_binders(cursor, 0)) {
    Expression filter = parse_quantified(cursor, Kind::Filter);
    cursor.close(open);
    return filter;
  }
  Expression node = make(Kind::List);
  if (cursor.accept("}")) return node;
  const bool in_type = std::exchange(cursor.in_type, false);
  node.operands.push_back(parse_expression(cursor));
  if (cursor.accept(":")) {
    if (is_drawn_from && !at_binders(cursor, 0)) {
      parse_probabilities(cursor, node);
    } else {
      node.kind = Kind::Image;
      node.binders = parse_binders(cursor);
    }
    cursor.close(open);
  } else if (cursor.accept(",")) {
    for (Expression& item : parse_list(cursor, open, "}")) node.operands.push_back(std::move(item));
  } else if (cursor.at("for")) {
    cursor.fail_without(":", "write {j.x : j in neighbours where c}");
  } else {
    cursor.close(open);
  }
  cursor.in_type = in_type;
  return node;
}

Expression parse_enum(Cursor& cursor) {
  cursor.take();
  const std::size_t open = cursor.position();
  cursor.take();
  Expression node = make(Kind::Enum);
  std::vector<Name> members;
  do {
    const Name& member = members.emplace_back(cursor.name("an enum's member"));
    node.operands.push_back({.kind = Kind::Name, .name = member, .where = member.where});
  } while ((cursor.accept(",") || cursor.peek().starts_line) && !cursor.at("}"));
  cursor.close(open);
  cursor.enums.push_back(std::move(members));
  return node;
}

Expression parse_atom(Cursor& cursor) {
  if (cursor.at(Token::Kind::Number)) return parse_number(cursor);
  if (cursor.accept("true")) return {.kind = Kind::Boolean, .value = 1};
  if (cursor.accept("false")) return {.kind = Kind::Boolean, .value = 0};
  if (cursor.accept("none")) return make(Kind::None);
  if (cursor.at("{")) return parse_braces(cursor);
  if (cursor.at("enum") && cursor.at("{", 1)) return parse_enum(cursor);
  if (const std::size_t open = cursor.position(); cursor.accept("[")) {
    return {.kind = Kind::Sequence, .operands = parse_list(cursor, open, "]")};
  }
  if (!cursor.at_name()) {
    cursor.fail_expecting(
        "an expression",
        cursor.at("<") ? "a tuple is written (a, b)" : "write a number, a name or a formula here",
        {Insertion::Kind::Name});
  }
  return {.kind = Kind::Name, .name = cursor.name("a value")};
}

Expression parse_index(Cursor& cursor, Expression array) {
  const std::size_t open = cursor.position();
  cursor.take();
  Expression node = make(Kind::Index, std::move(array), parse_expression(cursor));
  if (cursor.at(",")) cursor.fail_without("]", "each index has its own brackets: x[i][j]");
  if (cursor.at(":")) cursor.fail_without("]", "a part of a sequence is written s[a .. b]");
  cursor.close(open);
  return node;
}

Expression parse_call(Cursor& cursor, Expression callee) {
  if (callee.kind != Kind::Name && callee.kind != Kind::Member) {
    throw InputError(cursor.here(), "only a name can be called", "a product is written a * (b)");
  }
  Expression node = make(Kind::Call, std::move(callee));
  node.value = cursor.peek().after_space ? 1 : 0;
  for (Expression& argument : parse_arguments(cursor)) node.operands.push_back(std::move(argument));
  return node;
}

}  // namespace

Expression parse_brackets(Cursor& cursor) {
  const std::size_t open = cursor.position();
  cursor.take();
  const bool is_named = cursor.at_name() && cursor.at(":", 1);
  Expression tuple = make(Kind::Tuple);
  do {
    if (is_named != (cursor.at_name() && cursor.at(":", 1))) {
      throw InputError(cursor.here(), "only some fields of this tuple have names",
                       "name them all, as in (leader: 1, hops: 2), or none");
    }
    if (is_named) {
      const Name field = cursor.name("a field");
      for (const Name& earlier : tuple.fields) {
        if (earlier.text == field.text) fail_on_duplicate(field, earlier);
      }
      tuple.fields.push_back(field);
      cursor.take();
    }
    if (tuple.operands.size() == limits::fields) {
      throw InputError(cursor.here(), fmt::format("a tuple has at most {} fields", limits::fields),
                       "use an array or a sequence");
    }
    tuple.operands.push_back(parse_expression(cursor));
  } while (cursor.accept(","));
  cursor.close(open);
  if (!is_named && tuple.operands.size() == 1) return std::move(tuple.operands.front());
  return finish(cursor, open, std::move(tuple));
}

Expression parse_postfix(Cursor& cursor) {
  const std::size_t start = cursor.position();
  Expression node =
      cursor.at("(") ? parse_brackets(cursor) : finish(cursor, start, parse_atom(cursor));
  for (;; node = finish(cursor, start, std::move(node))) {
    if (cursor.accept(".")) {
      if (cursor.at(Token::Kind::Number)) {
        cursor.fail_expecting(
            "a name", node.kind == Kind::Integer
                          ? "numbers are whole, and a range is written a .. b"
                          : "a field is reached by its name: declare the tuple as (a: A, b: B)");
      }
      node = make(Kind::Member, std::move(node));
      node.name = cursor.name("a variable");
    } else if (cursor.at("[")) {
      node = parse_index(cursor, std::move(node));
    } else if (cursor.at("(") && !cursor.peek().starts_line) {
      node = parse_call(cursor, std::move(node));
    } else {
      return node;
    }
  }
}

std::vector<Expression> parse_arguments(Cursor& cursor) {
  const std::size_t open = cursor.position();
  cursor.take();
  return parse_list(cursor, open, ")");
}

}  // namespace stabcheck::syntax
