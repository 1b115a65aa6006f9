// A type is given as the list of its values, so any set can be one. Its layout has room, at each
// position, for just what occurs there.
#include "program/ground/packing.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "program/codes.hpp"
#include "program/ground/compounds.hpp"
#include "program/ground/parts.hpp"

namespace stabcheck::grounding {
namespace {

/// Works out the codes of constants, and refuses those beyond 64 bits.
class Coder {
 public:
  Coder(Context& context, const Location& where) : context_(context), where_(where) {}

  /// With its `values`.
  Display display_for(std::span<const Term> terms) {
    context_.work.spend(terms.size() / 16, where_);
    Display display = outline_of(terms);
    for (const Term& term : terms) display.values.push_back(code_of(term, display));
    std::ranges::sort(display.values);
    display.values.erase(std::unique(display.values.begin(), display.values.end()),
                         display.values.end());
    return display;
  }

 private:
  Display outline_of(std::span<const Term> terms) {
    std::vector<Term> known;
    std::ranges::copy_if(terms, std::back_inserter(known),
                         [](const Term& term) { return !term.sort.is_none; });
    if (known.empty()) return {Display::Kind::Node};
    const Term& model = known.front();
    if (!model.items && (known.size() == terms.size() || model.sort.kind == Display::Kind::Node)) {
      return display_of(context_, model.sort);
    }
    Display display{.kind = Display::Kind::Enum, .shape = model.shape()};
    if (known.size() < terms.size()) {
      display.shape = Shape::Optional;
      display.parts = {display_for(known)};
    } else {
      add_parts(display, known);
    }
    // Every code of the outline must fit, and not only those of the type.
    Value greatest = 0;
    for (const Display& part : display.parts) {
      const Value base = std::ssize(part.values);
      if (display.shape == Shape::Tuple) greatest = appended(greatest, base, base - 1);
      for (Value i = 0; i < display.longest; ++i) greatest = appended(greatest, base, base);
      for (Value i = 0; display.shape == Shape::Set && i < base; ++i)
        greatest = appended(greatest, 2, 1);
    }
    return display;
  }

  void add_parts(Display& display, const std::vector<Term>& terms) {
    const bool is_tuple = display.shape == Shape::Tuple;
    std::vector<std::vector<Term>> columns(is_tuple ? terms.front().items->terms.size() : 1);
    for (const Term& term : terms) {
      const std::vector<Term>& items = term.items->terms;
      for (std::size_t i = 0; i < items.size(); ++i) columns[is_tuple ? i : 0].push_back(items[i]);
      if (display.fields.empty()) display.fields = term.items->fields;
      if (display.shape != Shape::Sequence) continue;
      display.longest = std::max(display.longest, static_cast<std::uint32_t>(items.size()));
    }
    for (const std::vector<Term>& column : columns) display.parts.push_back(display_for(column));
  }

  [[nodiscard]] Value appended(Value code, Value base, Value digit) const {
    const std::optional<Value> shifted = calculate(Op::Multiply, code, base);
    const std::optional<Value> sum = shifted ? calculate(Op::Add, *shifted, digit) : std::nullopt;
    if (!sum) refuse_size(where_, 63, "bits in one value");
    return *sum;
  }

  Value rank_in(const Term& term, const Display& part) {
    return std::ranges::lower_bound(part.values, code_of(term, part)) - part.values.begin();
  }

  Value code_of(const Term& term, const Display& display) {
    if (display.shape == Shape::Plain) return context_.build.constant_value(term.id).value();
    const Display& part = display.parts.front();
    if (display.shape == Shape::Optional) return term.sort.is_none ? 0 : 1 + rank_in(term, part);
    const std::vector<Term>& items = term.items->terms;
    Value code = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (display.shape == Shape::Tuple) {
        code = code * std::ssize(display.parts[i].values) + rank_in(items[i], display.parts[i]);
      } else if (display.shape == Shape::Sequence) {
        code = code * std::ssize(part.values) + 1 + rank_in(items[items.size() - 1 - i], part);
      } else {
        code |= Value{1} << rank_in(items[i], part);
      }
    }
    return code;
  }

  Context& context_;
  const Location& where_;
};

bool has_no_gaps(const std::vector<Value>& values) {
  return calculate(Op::Subtract, values.back(), values.front()) == std::ssize(values) - 1;
}

ExprId scaled(Builder& build, ExprId value, Value factor) {
  return factor == 1 ? value : build.binary(Op::Multiply, value, build.constant(factor));
}

ExprId digit_of(Builder& build, ExprId code, Value weight, Value base) {
  if (weight != 1) code = build.binary(Op::Divide, code, build.constant(weight));
  return build.binary(Op::Modulo, code, build.constant(base));
}

ExprId misfit(Context& context, std::string_view problem, const syntax::Name& name) {
  return context.build.error(fmt::format("{} for {}", problem, name.text), name.where);
}

ExprId pack_sequence(Context& context, const Term& sequence, const Display& display,
                     const syntax::Name& name) {
  Builder& build = context.build;
  const Display& part = display.parts.front();
  const std::vector<Term>& cells = sequence.items->terms;
  ExprId code = never;
  for (std::size_t i = std::min<std::size_t>(cells.size(), display.longest); i-- > 0;) {
    const ExprId rank = rank_of(context, cells[i], part, {"a cell of " + name.text, name.where});
    code = build.conditional(
        build.binary(Op::Less, build.constant(static_cast<Value>(i)), sequence.id),
        build.binary(Op::Add, scaled(build, code, std::ssize(part.values)),
                     build.binary(Op::Add, rank, always)),
        never);
  }
  if (cells.size() <= display.longest) return build.after(sequence.id, code);
  return build.conditional(
      build.binary(Op::LessEqual, sequence.id, build.constant(display.longest)), code,
      misfit(context, "the sequence is too long", name));
}

ExprId pack_set(Context& context, const Term& set, const Display& part, const syntax::Name& name) {
  Builder& build = context.build;
  Items everything{.shape = Shape::Set};
  std::vector<ExprId> bits;
  for (Value rank = 0; rank < std::ssize(part.values); ++rank) {
    const Term& member =
        everything.terms.emplace_back(unpack_rank(context, build.constant(rank), part));
    everything.whens.push_back(always);
    bits.push_back(
        build.conditional(contains(context, set, member), build.constant(Value{1} << rank), never));
  }
  return build.conditional(is_subset(context, set, compound_term(std::move(everything))),
                           build.chain(Op::Add, bits),
                           misfit(context, "a member is out of range", name));
}

Term unpack_sequence(Context& context, ExprId code, const Display& display) {
  Builder& build = context.build;
  const Display& part = display.parts.front();
  const Value base = std::ssize(part.values);
  std::vector<Term> cells;
  std::vector<ExprId> counted;
  Value least = 0;  // The least code of a sequence that has the next cell.
  for (Value weight = 1; cells.size() < display.longest; weight *= base) {
    least += weight;
    const ExprId rest = build.binary(Op::Subtract, code, build.constant(least));
    cells.push_back(unpack_rank(context, digit_of(build, rest, weight, base), part));
    counted.push_back(build.conditional(build.binary(Op::LessEqual, never, rest), always, never));
  }
  return sequence_term(build, std::move(cells), build.chain(Op::Add, counted));
}

Term unpack_set(Context& context, ExprId code, const Display& part) {
  Builder& build = context.build;
  Items items{.shape = Shape::Set};
  for (Value rank = 0; rank < std::ssize(part.values); ++rank) {
    const ExprId when = build.equals(digit_of(build, code, Value{1} << rank, 2), 1);
    if (when == never) continue;
    items.terms.push_back(unpack_rank(context, build.constant(rank), part));
    items.whens.push_back(when);
  }
  return compound_term(std::move(items));
}

}  // namespace

Layout layout_of(Context& context, std::span<const Term> values, const Location& where) {
  Layout layout{Coder(context, where).display_for(values)};
  layout.codes = std::exchange(layout.display.values, {});
  return layout;
}

bool same_coding(const Display& a, const Display& b) {
  return a.kind == b.kind && a.shape == b.shape && a.longest == b.longest &&
         std::ranges::equal(a.parts, b.parts, [](const Display& left, const Display& right) {
           return left.values == right.values && same_coding(left, right);
         });
}

ExprId pack(Context& context, const Term& term, const Display& display, const syntax::Name& name) {
  Builder& build = context.build;
  const ExprId out_of_range = misfit(context, "the value is out of range", name);
  if (display.kind == Display::Kind::Node) {
    if (term.sort.kind == Display::Kind::Node) return term.id;
    // Only `none` is both a node and of another type.
    if (build.is_error(term.id)) return term.id;
    return build.conditional(is_absent(build, term), build.constant(no_node), out_of_range);
  }
  Term known = term;
  known.absent = never;
  const bool is_optional = display.shape == Shape::Optional;
  if (term.absent != never || term.sort.is_none) {
    return build.conditional(is_absent(build, term),
                             is_optional ? never : misfit(context, "none is out of range", name),
                             term.sort.is_none ? never : pack(context, known, display, name));
  }
  if (is_optional)
    return build.binary(Op::Add, rank_of(context, term, display.parts[0], name), always);
  if (!term.items) return term.id;
  if (display.shape == Shape::Sequence) return pack_sequence(context, term, display, name);
  if (display.shape == Shape::Set) return pack_set(context, term, display.parts[0], name);
  ExprId code = never;
  for (std::size_t i = 0; i < display.parts.size(); ++i) {
    const syntax::Name field{display.fields.empty()
                                 ? fmt::format("field {} of {}", i + 1, name.text)
                                 : name.text + "." + display.fields[i],
                             name.where};
    code = build.binary(Op::Add, scaled(build, code, std::ssize(display.parts[i].values)),
                        rank_of(context, term.items->terms[i], display.parts[i], field));
  }
  return code;
}

ExprId rank_of(Context& context, const Term& term, const Display& part, const syntax::Name& name) {
  Builder& build = context.build;
  const ExprId code = pack(context, term, part, name);
  const ExprId out_of_range = misfit(context, "the value is out of range", name);
  const std::vector<Value>& values = part.values;
  const Coverage coverage = build.coverage(code, values);
  if (coverage.inside.empty()) return build.after(code, out_of_range);
  if (has_no_gaps(values)) {
    const ExprId low = build.constant(values.front());
    const ExprId fits =
        build.both(build.binary(Op::LessEqual, low, code),
                   build.binary(Op::LessEqual, code, build.constant(values.back())));
    return build.conditional(coverage.may_fall_outside ? fits : always,
                             build.binary(Op::Subtract, code, low), out_of_range);
  }
  context.work.spend(coverage.inside.size(), name.where);
  std::vector<Option> options;
  for (const Value value : coverage.inside) {
    options.push_back({build.equals(code, value),
                       build.constant(std::ranges::lower_bound(values, value) - values.begin())});
  }
  return build.first_of(options, out_of_range);
}

Term unpack(Context& context, ExprId code, const Display& display,
            const std::vector<Value>& codes) {
  Builder& build = context.build;
  switch (display.shape) {
    case Shape::Sequence: return unpack_sequence(context, code, display);
    case Shape::Set: return unpack_set(context, code, display.parts[0]);
    case Shape::Optional: {
      const ExprId rank = build.binary(Op::Max, build.binary(Op::Subtract, code, always), never);
      Term term = unpack_rank(context, rank, display.parts[0]);
      term.absent = build.equals(code, 0);
      return term.absent == always ? none_term(build) : term;
    }
    case Shape::Tuple: {
      Items items{.terms = std::vector<Term>(display.parts.size()), .fields = display.fields};
      Value weight = 1;
      for (std::size_t i = display.parts.size(); i-- > 0;) {
        const Value base = std::ssize(display.parts[i].values);
        items.terms[i] =
            unpack_rank(context, digit_of(build, code, weight, base), display.parts[i]);
        if (i > 0) weight *= base;
      }
      return compound_term(std::move(items));
    }
    case Shape::Plain: break;
  }
  if (display.kind == Display::Kind::Enum) {
    return {code, {Display::Kind::Enum, context.enumerations.at(display.members.front())}};
  }
  const bool is_none = display.kind == Display::Kind::Node && codes.back() == no_node;
  return {code, is_none ? none_sort : Sort{display.kind}};
}

Term unpack_rank(Context& context, ExprId rank, const Display& part) {
  if (!context.build.constant_value(rank) && !has_no_gaps(part.values))
    context.work.spend(part.values.size(), {});
  return unpack(context, value_at(context.build, rank, part.values), part, part.values);
}

ExprId value_at(Builder& build, ExprId rank, const std::vector<Value>& values) {
  if (const auto known = build.constant_value(rank)) {
    return build.constant(values.at(static_cast<std::size_t>(*known)));
  }
  if (has_no_gaps(values)) return build.binary(Op::Add, rank, build.constant(values.front()));
  std::vector<Option> options;
  options.reserve(values.size());
  for (const Value value : values) {
    options.push_back({build.equals(rank, std::ssize(options)), build.constant(value)});
  }
  return build.one_of(options);
}

std::string spell(Context& context, const Term& constant) {
  if (!constant.items)
    return spell(context, context.build.constant_value(constant.id).value(), constant.sort);
  const Layout layout = layout_of(context, {&constant, 1}, {});
  return spell_value(layout.display, layout.codes.front());
}

}  // namespace stabcheck::grounding
