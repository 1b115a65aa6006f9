// The word at the caret is replaced by a probe, and the file is checked again. The parser then says
// which keywords and what kind of name could stand there, and the checker which names are in scope.
#include <algorithm>
#include <filesystem>

#include "lsp/features.hpp"

namespace stabcheck::lsp {
namespace {

using Choices = std::map<std::string, Completion>;

bool allows(const syntax::CaretContext& place, const std::string& keyword) {
  return place.reading.keywords.contains(keyword);
}

void add_keywords(const syntax::CaretContext& place, Choices& choices) {
  std::vector<std::string> words(place.reading.keywords.begin(), place.reading.keywords.end());
  // The parser knows these only by the tokens that follow them.
  if (allows(place, "not")) {
    words.insert(words.end(),
                 {"all", "some", "count", "sum", "min", "max", "first", "set", "sequence"});
    if (place.previous == ":=") words.emplace_back("read");
  }
  if (allows(place, "skip")) {
    std::erase(words, "enum");
    std::erase(words, "random");
    words.insert(words.end(), {"write", "send"});
  }
  if (std::erase(words, "expected") > 0) {
    words.insert(words.end(), {"expected-steps", "expected-moves"});
  }
  if (allows(place, "holds")) {
    words.insert(words.end(), {"self-stabilizing", "pseudo-stabilizing", "not-stabilizing"});
  }
  for (const std::string& word : words) choices.try_emplace(word, Completion{word});
}

void add_names(const Analysis& analysis, Choices& choices) {
  using enum syntax::Entity;
  const syntax::Record& record = analysis.inspection().record;
  const syntax::CaretContext& place = analysis.inspection().at_caret;
  const auto add = [&](const Occurrence& name) {
    choices.try_emplace(name.name, Completion{name.name, name.entity, summary_of(name)});
  };
  if (const auto wanted = record.wants_rule ? Rule : place.reading.refers_to) {
    for (const auto& [where, name] : analysis.names()) {
      const bool fits = name.entity == wanted || (wanted == Rule && name.entity == Module);
      if (fits && name.declarations->contains(where)) add(name);
    }
    return;
  }
  const bool starts_statement = allows(place, "skip");
  if (!place.reading.is_name && !starts_statement && !allows(place, "not")) return;
  const bool is_argument = place.previous == "(" || place.previous == ",";
  const auto offer = [&](const Occurrence& name) {
    const bool is_target =
        name.entity == Register || name.entity == Variable || name.entity == Formal;
    if (name.entity == Procedure ? starts_statement || is_argument : is_target || !starts_statement)
      add(name);
  };
  for (const auto& [name, where] : record.offers) {
    const auto declared = analysis.names().find(where);
    offer(declared == analysis.names().end() ? Occurrence{Builtin, name} : declared->second);
  }
  for (const std::string& field : record.offered_fields) offer({Field, field});
}

void add_imports(const Workspace& workspace, const std::string& uri, Choices& choices) {
  namespace fs = std::filesystem;
  const fs::path own = workspace.documents().at(uri).path;
  const auto add = [&](const fs::path& file) {
    if (file.extension() != ".stab" || file == own) return;
    const std::string name = file.stem().string();
    choices.try_emplace(name, Completion{name, syntax::Entity::File, file.string()});
  };
  for (const auto& entry : workspace.documents()) {
    if (fs::path(entry.second.path).parent_path() == own.parent_path()) add(entry.second.path);
  }
  std::vector<std::string> folders = library_folders();
  folders.insert(folders.begin(), own.parent_path().string());
  for (const std::string& folder : folders) {
    std::error_code error;
    for (fs::directory_iterator file(folder, error), end; !error && file != end;
         file.increment(error)) {
      add(file->path());
    }
  }
}

}  // namespace

Completions completions(const Workspace& workspace, const std::string& uri, Position caret) {
  const Analysis analysis = workspace.probe(uri, caret);
  const syntax::CaretContext& place = analysis.inspection().at_caret;
  if (!place.word.file) return {};
  Choices choices;
  if (place.is_import) {
    add_imports(workspace, uri, choices);
  } else {
    add_names(analysis, choices);
    add_keywords(place, choices);
  }
  // One spelling of each is enough to offer.
  for (const char* variant : {"neighbor", "neighbors", "stabilises"}) {
    const auto found = choices.find(variant);
    if (found != choices.end() &&
        found->second.entity.value_or(syntax::Entity::Builtin) == syntax::Entity::Builtin) {
      choices.erase(found);
    }
  }
  const Range word = analysis.link(place.word).range;
  const Positions& positions = analysis.own_file().positions;
  Completions result{{word.start, positions.position(positions.point(caret))}};
  for (auto& entry : choices) result.items.push_back(std::move(entry.second));
  return result;
}

}  // namespace stabcheck::lsp
