// The syntax tree gives the headings, and the parser's log gives the stretch that each covers.
#include <algorithm>

#include "lsp/features.hpp"

namespace stabcheck::lsp {
namespace {

class Outliner {
 public:
  explicit Outliner(const Analysis& analysis)
      : analysis_(analysis), tokens_(analysis.inspection().draft.tokens) {
    const auto& finished = analysis.inspection().draft.log.finished;
    items_.insert(finished.begin(), finished.end());
  }

  template <typename... Lists>
  [[nodiscard]] std::vector<Heading> headings(const Lists&... lists) const {
    Found found;
    (add_each(found, lists), ...);
    std::vector<Heading> ordered;
    for (auto& entry : found) ordered.push_back(std::move(entry.second));
    return ordered;
  }

 private:
  using Entity = syntax::Entity;
  using Found = std::map<Position, Heading>;

  template <typename List>
  void add_each(Found& found, const List& list) const {
    for (const auto& declaration : list) add(found, declaration);
  }

  /// Without a `name`, the heading is the first line of the item, up to its body.
  void add_heading(Found& found, const Location& where, const std::string& name,
                   std::optional<Entity> entity, std::vector<Heading> children = {}) const {
    if (where.length == 0 || !analysis_.is_own(where) || syntax::is_hole(name)) return;
    const Point anchor{where.line, where.column};
    const auto token = std::partition_point(tokens_.begin(), tokens_.end(),
                                            [&](const auto& it) { return end_of(it) <= anchor; });
    auto item = items_.upper_bound(static_cast<std::size_t>(token - tokens_.begin()));
    if (item == items_.begin()) return;
    const auto [first, end] = *--item;
    const Positions& positions = analysis_.own_file().positions;
    const Range range{positions.position(start_of(tokens_[first])),
                      positions.position(end_of(tokens_[end - 1]))};
    Range name_range = positions.range(where);
    name_range.end = std::min(name_range.end, range.end);
    if (name_range.start > name_range.end) return;
    found.try_emplace(name_range.start, Heading{name.empty() ? head(first, end) : name,
                                                name.empty() ? "" : tokens_[first].text, entity,
                                                range, name_range, std::move(children)});
  }

  [[nodiscard]] std::string head(std::size_t first, std::size_t end) const {
    constexpr std::size_t long_enough = 60;
    std::string text = tokens_[first].text;
    for (std::size_t i = first + 1; i < end; ++i) {
      const syntax::Token& token = tokens_[i];
      if (token.text == "{" || token.text == "->" || token.length == 0) break;
      if (token.starts_line || text.size() > long_enough) return text + " ...";
      text += (token.after_space ? " " : "") + token.text;
    }
    return text;
  }

  void add_named(Found& found, const syntax::Name& name, std::vector<Heading> children = {}) const {
    const auto declared = analysis_.names().find(name.where);
    if (declared == analysis_.names().end()) return;
    add_heading(found, name.where, name.text, declared->second.entity, std::move(children));
  }

  void add(Found& found, const syntax::Member& member) const {
    std::visit([&](const auto& declaration) { add(found, declaration); }, member);
  }
  void add(Found& found, const syntax::Rule& it) const {
    add_heading(found, it.name.text.empty() ? it.where : it.name.where, it.name.text, Entity::Rule);
  }
  void add(Found& found, const syntax::Process& it) const {
    add_heading(found, it.role.text.empty() ? it.where : it.role.where, it.role.text, {},
                headings(it.members));
  }
  void add(Found& found, const syntax::Module& it) const {
    add_named(found, it.name, headings(it.members));
  }
  void add(Found& found, const syntax::Observer& it) const {
    add_named(found, it.name, headings(it.variables, it.handlers));
  }
  void add(Found& found, const syntax::Input& it) const { add_named(found, it.variable.name); }
  void add(Found& found, const syntax::Use& it) const {
    add_heading(found, it.module.where, "", Entity::Module);
  }
  void add(Found& found, const ExpectBlock& it) const {
    add_heading(found, it.where, "", Entity::Property);
  }
  void add(Found& /*found*/, const syntax::Priority& /*it*/) const {}
  template <typename Code>
  void add(Found& found, const Code& it) const {
    if constexpr (requires { it.name; }) {
      add_named(found, it.name);
    } else {  // A loop, a `receive` or a handler.
      add_heading(found, it.where, "", Entity::Rule);
    }
  }

  const Analysis& analysis_;
  const std::vector<syntax::Token>& tokens_;
  std::map<std::size_t, std::size_t> items_;  ///< From the first token to the one after the last.
};

}  // namespace

std::vector<Heading> outline(const Analysis& analysis) {
  const Protocol& it = analysis.inspection().protocol;
  return Outliner(analysis).headings(it.parameters, it.inputs, it.definitions, it.processes,
                                     it.modules, it.procedures, it.observers, it.properties,
                                     it.lemmas, it.expectations);
}

}  // namespace stabcheck::lsp
