// The one place that reads users' files, and turns what editors save into UTF-8 with "\n" line
// ends.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace stabcheck {

inline constexpr std::size_t default_file_limit = std::size_t{16} << 20U;

/// The bytes of a file or pipe. Throws InputError, with the cause, if it is missing, unreadable, a
/// folder or longer than `limit`.
std::string read_bytes(const std::string& path, std::size_t limit = default_file_limit);
std::string read_standard_input(std::size_t limit = default_file_limit);

/// Valid UTF-8 from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A byte that is not
/// UTF-8 is read as Windows-1252, which includes Latin-1. Line ends become "\n", one of which ends
/// any text but the empty one; no-break spaces become " ". Throws InputError on binary data.
std::string decode_text(std::string_view bytes, const std::string& path);

/// read_bytes, then decode_text.
std::shared_ptr<const SourceFile> read_source(const std::string& path,
                                              std::size_t limit = default_file_limit);

/// The character that starts at `offset`, which is moved past it. A malformed byte gives U+FFFD.
char32_t next_character(std::string_view text, std::size_t& offset);
void append_utf8(std::string& text, char32_t character);
std::size_t count_characters(std::string_view text);

/// Equal for two spellings that a reader cannot tell apart. It is Unicode's form NFKC without
/// invisible characters, except that a superscript, a subscript or the like is not made a plain
/// one.
std::string canonical_text(std::string_view text);
/// The same, and equal for two spellings that differ only in case.
std::string case_folded(std::string_view text);
/// `text` without the spaces and invisible characters at its ends.
std::string_view visible_part(std::string_view text);

/// A line of `file`, counting from 1, without its end. Empty if there is no such line.
std::string_view source_line(const SourceFile& file, std::uint32_t line);

/// The place of the `length` bytes at `offset`, cut off at the end of their first line.
Location locate(const std::shared_ptr<const SourceFile>& file, std::size_t offset,
                std::size_t length);

}  // namespace stabcheck
