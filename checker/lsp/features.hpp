// What an editor can ask, as plain data. Each `uri` is that of an open document.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "lsp/workspace.hpp"

namespace stabcheck::lsp {

// diagnostics.cpp

struct Error {
  Range range;
  std::string message;
  std::optional<Link> cause;  ///< Its own place, if that is in another file.

  friend bool operator==(const Error&, const Error&) = default;
};

/// By URI: for each open document, and for each file with errors that one of them imports.
std::map<std::string, std::vector<Error>> find_errors(Workspace& workspace);

// navigation.cpp

std::vector<Link> definitions(const Analysis& analysis, Position position);
/// In every open document, and in the files that they import.
std::vector<Link> references(Workspace& workspace, const std::string& uri, Position position,
                             bool with_declarations);

struct Hover {
  Range range;
  std::string code;     ///< The declarations, with the comments above them.
  std::string summary;  ///< "register x: an integer"
};

std::optional<Hover> hover(const Analysis& analysis, Position position);
/// The name's kind and types, or what a built-in means.
std::string summary_of(const Occurrence& occurrence);

// completion.cpp

struct Completion {
  std::string label;
  std::optional<syntax::Entity> entity;  ///< A keyword has none.
  std::string detail;
};

struct Completions {
  Range replaced;
  std::vector<Completion> items;
};

Completions completions(const Workspace& workspace, const std::string& uri, Position caret);

// outline.cpp

struct Heading {
  std::string name;
  std::string keyword;                   ///< The one that declares it.
  std::optional<syntax::Entity> entity;  ///< A process has none.
  Range range;
  Range name_range;
  std::vector<Heading> children;
};

std::vector<Heading> outline(const Analysis& analysis);

}  // namespace stabcheck::lsp
