// Reads users' files within a size limit, and decodes them.
#include "support/text.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <system_error>

namespace stabcheck {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement_character = U'\uFFFD';
constexpr char32_t byte_order_mark = U'\uFEFF';

[[noreturn]] void fail_to_read(const std::string& what, int error) {
  if (error == EISDIR) {
    throw InputError(fmt::format("cannot read {}: it is a folder", what), "name a file in it");
  }
  throw InputError(fmt::format("cannot read {}: {}", what, std::generic_category().message(error)));
}

std::string describe_size(std::size_t bytes) {
  constexpr std::size_t megabyte = std::size_t{1} << 20U;
  return bytes % megabyte == 0 ? fmt::format("{} MB", bytes / megabyte)
                               : fmt::format("{} bytes", bytes);
}

// Counts as it reads, since pipes and devices have no size to ask for.
std::string read_stream(std::FILE* stream, const std::string& what, std::size_t limit) {
  std::string bytes;
  std::array<char, 16384> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream)) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > limit) {
      throw InputError(fmt::format("{} is longer than the limit of {}", what, describe_size(limit)),
                       "check that it is the file you meant");
    }
  }
  if (std::ferror(stream) != 0) fail_to_read(what, errno);
  return bytes;
}

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(fmt::format("this system cannot decode {}", encoding), "save as UTF-8");
  }
  std::string text(3 * bytes.size(), '\0');
  char* input = bytes.data();
  char* output = text.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = text.size();
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);
  if (input_left != 0) return std::nullopt;
  text.resize(text.size() - output_left);
  return text;
}

const char* marked_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE"sv)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF"sv)) return "UTF-16BE";
  return nullptr;
}

/// Without a mark, the zero bytes of ASCII characters tell the width and the byte order.
const char* guessed_encoding(std::string_view bytes) {
  const std::string_view sample = bytes.substr(0, 4096);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < sample.size(); ++i) zeros.at(i % 4) += sample[i] == '\0' ? 1 : 0;
  const auto often = [&](std::size_t lane) { return 16 * zeros.at(lane) > sample.size(); };
  if (often(1) && often(2)) return often(0) ? "UTF-32BE" : "UTF-32LE";
  if (often(1) && often(3)) return "UTF-16LE";
  if (often(0) && often(2)) return "UTF-16BE";
  return nullptr;
}

/// Windows-1252 is Latin-1 with punctuation in place of most of the second block of controls.
char32_t legacy_character(unsigned char byte) {
  constexpr unsigned first = 0x80;
  constexpr unsigned count = 0x20;
  if (byte >= first + count) return byte;
  static const std::array<char32_t, count> punctuation = [] {
    std::array<char32_t, count> table{};
    for (unsigned i = 0; i < count; ++i) {
      const auto text = to_utf8(std::string(1, static_cast<char>(first + i)), "CP1252");
      std::size_t offset = 0;
      table.at(i) = text ? next_character(*text, offset) : replacement_character;
    }
    return table;
  }();
  return punctuation.at(byte - first);
}

char32_t next_or_legacy(std::string_view bytes, std::size_t& offset) {
  const std::size_t start = offset;
  const char32_t character = next_character(bytes, offset);
  const bool malformed = character == replacement_character && offset == start + 1;
  return malformed ? legacy_character(static_cast<unsigned char>(bytes[start])) : character;
}

std::string normalize(std::string_view bytes, const std::string& path) {
  if (bytes.ends_with('\x1A')) bytes.remove_suffix(1);  // The end-of-file mark of DOS.
  std::string text;
  text.reserve(bytes.size() + 1);
  for (std::size_t offset = 0; offset < bytes.size();) {
    switch (const char32_t character = next_or_legacy(bytes, offset)) {
      case U'\0':
        throw InputError(fmt::format("'{}' is not text: it has a zero byte on line {}", path,
                                     std::count(text.begin(), text.end(), '\n') + 1),
                         "save it as plain text, in UTF-8");
      case U'\r':
        if (bytes.substr(offset).starts_with("\r\n")) ++offset;  // Converted twice over.
        if (!bytes.substr(offset).starts_with('\n')) text += '\n';
        break;
      case U'\u2028':
      case U'\u2029': text += '\n'; break;
      case U'\u00A0':
      case U'\u2007':
      case U'\u202F': text += ' '; break;
      case byte_order_mark: break;
      default: append_utf8(text, character);
    }
  }
  if (!text.empty() && !text.ends_with('\n')) text += '\n';
  return text;
}

const utf8proc_property_t& properties_of(char32_t character) {
  return *utf8proc_get_property(static_cast<utf8proc_int32_t>(character));
}

bool is_invisible(char32_t character) {
  const utf8proc_property_t& properties = properties_of(character);
  return properties.ignorable != 0 || properties.category == UTF8PROC_CATEGORY_CC;
}

/// `text` composed, after the `further` transformations. Malformed text is left as it is.
std::string composed(std::string_view text, int further) {
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
                   &result, static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | further));
  const std::unique_ptr<void, void (*)(void*)> owner(result, &std::free);
  if (length < 0) return std::string(text);
  return {reinterpret_cast<const char*>(result), static_cast<std::size_t>(length)};
}

}  // namespace

std::string read_bytes(const std::string& path, std::size_t limit) {
  const std::string what = fmt::format("'{}'", path);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             &std::fclose);
  if (!file) fail_to_read(what, errno);
  return read_stream(file.get(), what, limit);
}

std::string read_standard_input(std::size_t limit) {
  return read_stream(stdin, "standard input", limit);
}

std::string decode_text(std::string_view bytes, const std::string& path) {
  const char* marked = marked_encoding(bytes);
  if (const char* encoding = marked != nullptr ? marked : guessed_encoding(bytes)) {
    if (const auto text = to_utf8(std::string(bytes), encoding)) return normalize(*text, path);
  }
  if (marked == nullptr) return normalize(bytes, path);
  throw InputError(
      fmt::format("'{}' is not text: it is marked as {}, but is damaged", path, marked),
      "save it as plain text, in UTF-8");
}

std::shared_ptr<const SourceFile> read_source(const std::string& path, std::size_t limit) {
  return std::make_shared<const SourceFile>(
      SourceFile{path, decode_text(read_bytes(path, limit), path)});
}

char32_t next_character(std::string_view text, std::size_t& offset) {
  utf8proc_int32_t character = 0;
  const utf8proc_ssize_t length =
      utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()) + offset,
                       static_cast<utf8proc_ssize_t>(text.size() - offset), &character);
  offset += length > 0 ? static_cast<std::size_t>(length) : 1;
  return length > 0 ? static_cast<char32_t>(character) : replacement_character;
}

void append_utf8(std::string& text, char32_t character) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const utf8proc_ssize_t length =
      utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data());
  text.append(reinterpret_cast<const char*>(bytes.data()), static_cast<std::size_t>(length));
}

std::size_t count_characters(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t offset = 0; offset < text.size(); ++count) next_character(text, offset);
  return count;
}

std::string canonical_text(std::string_view text) {
  if (std::ranges::all_of(text, [](char byte) { return byte >= ' ' && byte <= '~'; })) {
    return std::string(text);
  }
  text = visible_part(text);
  std::string plain;
  for (std::size_t offset = 0; offset < text.size();) {
    const std::size_t start = offset;
    const char32_t character = next_character(text, offset);
    const std::string_view bytes = text.substr(start, offset - start);
    const int form = properties_of(character).decomp_type;
    const bool looks_different =
        form == UTF8PROC_DECOMP_TYPE_SUPER || form == UTF8PROC_DECOMP_TYPE_SUB ||
        form == UTF8PROC_DECOMP_TYPE_CIRCLE || form == UTF8PROC_DECOMP_TYPE_FONT;
    if (is_invisible(character)) continue;
    plain += form == 0 || looks_different ? std::string(bytes) : composed(bytes, UTF8PROC_COMPAT);
  }
  return composed(plain, 0);
}

std::string case_folded(std::string_view text) {
  return composed(canonical_text(text), UTF8PROC_CASEFOLD);
}

std::string_view visible_part(std::string_view text) {
  std::size_t first = text.size();
  std::size_t end = text.size();
  for (std::size_t offset = 0; offset < text.size();) {
    const std::size_t start = offset;
    const char32_t character = next_character(text, offset);
    if (is_invisible(character) || properties_of(character).category == UTF8PROC_CATEGORY_ZS)
      continue;
    first = std::min(first, start);
    end = offset;
  }
  return text.substr(first, end - first);
}

std::string_view source_line(const SourceFile& file, std::uint32_t line) {
  if (line == 0) return {};
  std::string_view rest = file.text;
  for (; line > 1; --line) {
    const std::size_t end = rest.find('\n');
    if (end == std::string_view::npos) return {};
    rest.remove_prefix(end + 1);
  }
  return rest.substr(0, rest.find('\n'));
}

Location locate(const std::shared_ptr<const SourceFile>& file, std::size_t offset,
                std::size_t length) {
  const std::string_view text = file->text;
  const std::string_view before = text.substr(0, offset);
  const std::string_view span = text.substr(before.size(), length);
  const std::size_t line_start = before.rfind('\n') + 1;  // npos wraps round to 0.
  return {file, static_cast<std::uint32_t>(std::count(before.begin(), before.end(), '\n') + 1),
          static_cast<std::uint32_t>(count_characters(before.substr(line_start)) + 1),
          static_cast<std::uint32_t>(count_characters(span.substr(0, span.find('\n'))))};
}

}  // namespace stabcheck
