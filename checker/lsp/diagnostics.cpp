// An error in an imported file is shown there, and also in the importing document: at the call that
// leads to it, or else at the import.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "lsp/features.hpp"

namespace stabcheck::lsp {
namespace {

/// The place of an import in the protocol's own file through which `file` is reached.
Location import_of(const Analysis& analysis, const SourceFile* file) {
  const syntax::Inspection& inspection = analysis.inspection();
  std::set<const SourceFile*> importers = {file};
  for (const auto& [importer, imported] : inspection.protocol.imports) {
    if (importers.contains(imported)) importers.insert(importer);
  }
  for (const auto& [name, imported] : inspection.imports) {
    if (analysis.is_own(name.where) && importers.contains(imported.get())) return name.where;
  }
  return {};
}

void add_error(std::vector<Error>& errors, Error error) {
  const bool is_known = std::ranges::any_of(errors, [&](const Error& other) {
    return other.range == error.range && other.cause == error.cause;
  });
  if (!is_known) errors.push_back(std::move(error));
}

}  // namespace

std::map<std::string, std::vector<Error>> find_errors(Workspace& workspace) {
  std::map<std::string, std::vector<Error>> errors;
  std::vector<std::pair<std::string, Error>> elsewhere;
  for (const auto& entry : workspace.documents()) {
    const Analysis& analysis = workspace.analysis(entry.first);
    std::vector<Error>& own = errors[entry.first];
    for (const auto& [diagnostic, call] : analysis.inspection().record.problems()) {
      const Location& where = diagnostic.where;
      const Link place = analysis.link(where);
      const std::string text =
          diagnostic.message + (diagnostic.help.empty() ? "" : "\n" + diagnostic.help);
      if (analysis.is_own(where)) {
        own.push_back({place.range, text});
        continue;
      }
      const Location shown = call.file ? call : import_of(analysis, where.file.get());
      const std::string file = std::filesystem::path(where.file->path).filename().string();
      own.push_back({analysis.link(shown).range,
                     fmt::format("in {}, line {}: {}", file, place.range.start.line + 1, text),
                     place});
      elsewhere.emplace_back(place.uri, Error{place.range, text});
    }
  }
  for (auto& [uri, error] : elsewhere) add_error(errors[uri], std::move(error));
  for (auto& entry : errors) std::ranges::stable_sort(entry.second, {}, &Error::range);
  return errors;
}

}  // namespace stabcheck::lsp
