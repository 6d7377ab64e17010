#include "base/text_encoding.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

#include "base/ascii.h"
#include "base/utf8.h"

namespace oddslog {
namespace {

using Encoding = TextDecoder::Form;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

// Windows-1252 differs from the first 256 code points only at 0x80 to 0x9F.
constexpr std::array<char16_t, 32> kWindows1252 = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

// A line that is mostly UTF-8 keeps those characters, and only its stray bytes are converted.
void append_windows_1252(std::string_view line, std::string& out) {
  std::ptrdiff_t balance = 0;
  for (std::size_t at = 0; at < line.size();) {
    const std::size_t length = decode_utf8(line.substr(at)).bytes;
    if (!is_ascii(line[at])) balance += length > 0 ? 1 : -1;
    at += std::max<std::size_t>(length, 1);
  }
  for (std::size_t at = 0; at < line.size();) {
    const std::size_t length = balance > 0 ? decode_utf8(line.substr(at)).bytes : 0;
    const auto byte = static_cast<unsigned char>(line[at]);
    if (length > 0) {
      out += line.substr(at, length);
    } else {
      append_utf8(out, byte >= 0x80 && byte < 0xA0 ? kWindows1252[byte - 0x80] : byte);
    }
    at += std::max<std::size_t>(length, 1);
  }
}

// The length of a prefix of `text` that is ASCII. It may stop a little short.
std::size_t skip_ascii(std::string_view text) {
  constexpr std::size_t kStride = 64;  // A fixed count, so that the inner loop is vectorised.
  std::size_t skipped = 0;
  for (; skipped + kStride <= text.size(); skipped += kStride) {
    unsigned char all = 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kStride; ++i) all |= text[skipped + i];
    if (all >= 0x80) break;
  }
  return skipped;
}

char32_t unit_at(std::string_view bytes, std::size_t offset, Encoding encoding) {
  char32_t unit = 0;
  for (unsigned i = 0; i < encoding.unit_bytes; ++i) {
    const unsigned place = encoding.big_endian ? i : encoding.unit_bytes - 1 - i;
    unit = unit << 8 | static_cast<unsigned char>(bytes[offset + place]);
  }
  return unit;
}

Encoding detect_encoding(std::string_view start) {
  using std::string_view_literals::operator""sv;
  if (start.starts_with(kByteOrderMark)) return {1, false, 3};
  if (start.starts_with("\xFF\xFE\0\0"sv)) return {4, false, 4};
  if (start.starts_with("\0\0\xFE\xFF"sv)) return {4, true, 4};
  if (start.starts_with("\xFF\xFE")) return {2, false, 2};
  if (start.starts_with("\xFE\xFF")) return {2, true, 2};
  // UTF-16 without a mark shows in its ASCII characters, whose high bytes are zero.
  start = start.substr(0, 256);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0 ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more * 4 > start.size() && fewer * 8 < more) return {2, zeros[0] > zeros[1], 0};
  return {};
}

std::size_t narrow_to_utf8(std::string_view bytes, Encoding encoding, bool last, std::string& out) {
  std::size_t used = 0;
  while (used + encoding.unit_bytes <= bytes.size()) {
    char32_t code = unit_at(bytes, used, encoding);
    if (encoding.unit_bytes == 2 && code >> 10 == 0xD800 >> 10) {
      if (used + 4 > bytes.size()) break;
      const char32_t low = unit_at(bytes, used + 2, encoding);
      if (low >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        used += 2;
      }
    }
    append_utf8(out, is_scalar_value(code) ? code : 0);
    used += encoding.unit_bytes;
  }
  if (!last || used == bytes.size()) return used;
  out += '\0';
  return bytes.size();
}

// Python's spellings, such as latin-1 and euc_kr, are tried as iconv would write them.
iconv_t open_converter(const std::string& encoding) {
  std::string hyphens = encoding;
  std::replace(hyphens.begin(), hyphens.end(), '_', '-');
  std::string joined = hyphens;
  std::erase(joined, '-');
  for (const std::string& name : {encoding, hyphens, joined}) {
    if (name.empty() || name.find('/') != name.npos) continue;  // `//IGNORE` would lose text.
    iconv_t converter = iconv_open("UTF-8", name.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) != -1) return converter;
  }
  throw Error(ErrorKind::kUsage, {.message = fmt::format("there is no encoding '{}'", encoding),
                                  .hint = "`iconv -l` lists them, such as cp1251 and shift_jis"});
}

}  // namespace

DecodedText decode_text(std::string bytes, const std::string& name,
                        const std::string& legacy_encoding) {
  TextDecoder decoder(bytes, legacy_encoding);
  bytes.erase(0, decoder.mark_bytes());
  if (!decoder.is_needless()) {
    std::string narrow;
    decoder.decode(bytes, true, narrow);
    bytes = std::move(narrow);
  }
  if (is_clean_text(bytes)) return {std::move(bytes)};
  DecodedText decoded;
  const TextFaults faults = clean_lines(bytes, decoded.text);
  if (faults.binary_line != 0) {
    throw Error(ErrorKind::kInput, binary_text_error({name, faults.binary_line}));
  }
  if (faults.first_legacy_line != 0) {
    decoded.warning = legacy_text_warning({name, faults.first_legacy_line});
  }
  return decoded;
}

TextDecoder::TextDecoder(std::string_view start, const std::string& legacy_encoding)
    : form_(detect_encoding(start)),
      legacy_(legacy_encoding.empty() ? nullptr : open_converter(legacy_encoding), iconv_close) {
  if (form_.unit_bytes > 1 || form_.mark_bytes > 0) legacy_.reset();
}

std::size_t TextDecoder::decode(std::string_view bytes, bool last, std::string& out) {
  if (form_.unit_bytes > 1) return narrow_to_utf8(bytes, form_, last, out);
  // One option serves all the files of a run, of which some may be UTF-8. The first piece that is
  // not ASCII decides.
  if (legacy_ && !is_settled_) {
    const std::string_view whole = last ? bytes : first_whole_characters(bytes, bytes.size() - 1);
    if (std::all_of(whole.begin(), whole.end(), is_ascii) && !whole.empty()) {
      return decode_legacy(whole, last, out);
    }
    is_settled_ = true;
    if (is_utf8(whole) && !whole.empty()) legacy_.reset();
  }
  if (legacy_) return decode_legacy(bytes, last, out);
  out += bytes;
  return bytes.size();
}

std::size_t TextDecoder::decode_legacy(std::string_view bytes, bool last, std::string& out) {
  char* unread = const_cast<char*>(bytes.data());
  std::size_t left = bytes.size();
  // Without input, iconv gives up what it holds back.
  const auto convert = [&](char** input) {
    std::array<char, 4096> buffer{};
    char* next = buffer.data();
    std::size_t room = buffer.size();
    const bool failed = iconv(legacy_.get(), input, &left, &next, &room) == SIZE_MAX;
    const int fault = failed ? errno : 0;
    out.append(buffer.data(), next);
    return fault;
  };
  while (left > 0) {
    const int fault = convert(&unread);
    if (fault == EINVAL && !last) break;
    if (fault == 0 || fault == E2BIG) continue;
    out += '\0';
    ++unread;
    --left;
  }
  if (last) convert(nullptr);
  return bytes.size() - left;
}

bool is_utf8(std::string_view text) {
  while (true) {
    text.remove_prefix(skip_ascii(text));
    while (!text.empty() && is_ascii(text.front())) text.remove_prefix(1);
    if (text.empty()) return true;
    do {
      const std::size_t length = decode_utf8(text).bytes;
      if (length == 0) return false;
      text.remove_prefix(length);
    } while (!text.empty() && !is_ascii(text.front()));
  }
}

bool is_clean_text(std::string_view text) {
  if (text.find('\r') != text.npos || text.find('\0') != text.npos) return false;
  text.remove_prefix(skip_ascii(text));
  return is_utf8(text) && text.find(kByteOrderMark) == text.npos;
}

TextFaults clean_lines(std::string_view lines, std::string& out) {
  TextFaults faults;
  const bool all_utf8 = is_utf8(lines);
  const std::size_t nul = lines.find('\0');
  std::size_t feed = lines.find('\n');
  std::size_t carriage = lines.find('\r');
  std::size_t begin = 0;
  for (std::uint64_t number = 1; begin < lines.size(); ++number) {
    if (feed < begin) feed = lines.find('\n', begin);
    if (carriage < begin) carriage = lines.find('\r', begin);
    const std::size_t end = std::min({feed, carriage, lines.size()});
    if (nul < end) {
      faults.binary_line = number;
      break;
    }
    std::string_view line = lines.substr(begin, end - begin);
    while (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
    if (all_utf8 || is_utf8(line)) {
      out += line;
    } else {
      append_windows_1252(line, out);
      if (faults.first_legacy_line == 0) faults.first_legacy_line = number;
    }
    if (end < lines.size()) out += '\n';
    begin = end + (end == carriage && end + 1 == feed ? 2 : 1);
  }
  return faults;
}

Diagnostic legacy_text_warning(Location where) {
  return {"this line is not UTF-8; it and any others like it are read as Windows-1252",
          std::move(where),
          {},
          "--encoding names another code page"};
}

Diagnostic binary_text_error(Location where) {
  return {"this is not text: the line holds a NUL byte or a character that its encoding lacks",
          std::move(where),
          {},
          "save the file as plain text in UTF-8"};
}

}  // namespace oddslog
