// A document is analysed when it is first asked about after a change to any file that it reads.
#include "lsp/workspace.hpp"

#include <algorithm>
#include <utility>

namespace stabcheck::lsp {

const Analysis::File& Analysis::file_of(const Location& where) const {
  const auto& sources = inspection_.protocol.files;
  const auto found = std::ranges::find(sources, where.file);
  return files_[found == sources.end() ? 0 : static_cast<std::size_t>(found - sources.begin())];
}

bool Analysis::reads(const std::string& key) const {
  return std::ranges::any_of(files_, [&](const File& file) { return file.key == key; });
}

Link Analysis::link(const Location& where) const {
  const File& file = file_of(where);
  return {file.uri, file.positions.range(where)};
}

void Workspace::set(const std::string& uri, std::string text, std::optional<std::int64_t> version) {
  const auto [entry, is_new] = documents_.try_emplace(uri);
  const std::string path = path_of(uri);
  const std::string key = syntax::file_identity(path);
  entry->second = {path, key, std::move(text), version};
  for (auto& [other, document] : documents_) {
    // An import that was refused may be this very file.
    if (document.analysis && (is_new || document.analysis->reads(key) ||
                              document.analysis->inspection().record.lacks_names)) {
      document.analysis.reset();
    }
  }
}

void Workspace::close(const std::string& uri) {
  documents_.erase(uri);
  forget_analyses();
}

void Workspace::forget_analyses() {
  for (auto& entry : documents_) entry.second.analysis.reset();
}

const Analysis& Workspace::analysis(const std::string& uri) {
  Document& document = documents_.at(uri);
  if (!document.analysis) document.analysis = std::make_unique<Analysis>(analyse(uri, {}));
  return *document.analysis;
}

Analysis Workspace::probe(const std::string& uri, Position caret) const {
  return analyse(uri, Positions(documents_.at(uri).text).point(caret));
}

Analysis Workspace::analyse(const std::string& uri, std::optional<Point> caret) const {
  const Document& own = documents_.at(uri);
  syntax::Buffers buffers{{own.key, own.text}};
  for (const auto& entry : documents_) buffers.emplace(entry.second.key, entry.second.text);
  syntax::Inspection inspection = syntax::inspect(own.path, buffers, caret);

  std::vector<Analysis::File> files;
  files.push_back({own.key, uri, Positions(own.text)});
  for (std::size_t i = 1; i < inspection.protocol.files.size(); ++i) {
    const SourceFile& source = *inspection.protocol.files[i];
    const std::string key = syntax::file_identity(source.path);
    // The editor knows an open file by its own spelling of the URI.
    const auto open = std::find_if(documents_.begin(), documents_.end(),
                                   [&](const auto& entry) { return entry.second.key == key; });
    if (open != documents_.end()) {
      files.push_back({key, open->first, Positions(buffers.at(key))});
    } else {
      files.push_back({key, uri_of(key), Positions(source.text)});
    }
  }
  return {std::move(inspection), std::move(files)};
}

}  // namespace stabcheck::lsp
