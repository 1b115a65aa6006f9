// The documents that the editor has open. Each is checked as a protocol of its own, with the
// others in the place of their files.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lsp/names.hpp"
#include "lsp/positions.hpp"

namespace stabcheck::lsp {

/// What the front end found in a document, with the means to convert its places to the editor's.
class Analysis {
 public:
  struct File {
    std::string key;  ///< See `file_identity`.
    std::string uri;
    Positions positions;
  };

  /// The protocol's own file comes first in `files`.
  Analysis(syntax::Inspection inspection, std::vector<File> files)
      : inspection_(std::move(inspection)),
        names_(index_names(inspection_)),
        files_(std::move(files)) {}

  [[nodiscard]] const syntax::Inspection& inspection() const { return inspection_; }
  [[nodiscard]] const NameIndex& names() const { return names_; }
  [[nodiscard]] const File& own_file() const { return files_.front(); }
  [[nodiscard]] const File& file_of(const Location& where) const;
  [[nodiscard]] bool is_own(const Location& where) const { return &file_of(where) == &own_file(); }
  [[nodiscard]] bool reads(const std::string& key) const;
  [[nodiscard]] Link link(const Location& where) const;

 private:
  syntax::Inspection inspection_;
  NameIndex names_;
  std::vector<File> files_;
};

class Workspace {
 public:
  struct Document {
    std::string path;
    std::string key;
    std::string text;
    std::optional<std::int64_t> version;
    std::unique_ptr<const Analysis> analysis;  ///< Null while it is out of date.
  };

  void set(const std::string& uri, std::string text, std::optional<std::int64_t> version);
  void close(const std::string& uri);
  /// For when files on disk may have changed.
  void forget_analyses();

  [[nodiscard]] const std::map<std::string, Document>& documents() const { return documents_; }
  /// `uri` is that of an open document.
  const Analysis& analysis(const std::string& uri);
  /// An analysis of what could be written at `caret`.
  [[nodiscard]] Analysis probe(const std::string& uri, Position caret) const;

 private:
  [[nodiscard]] Analysis analyse(const std::string& uri, std::optional<Point> caret) const;

  std::map<std::string, Document> documents_;
};

}  // namespace stabcheck::lsp
