#include "load/rdf/iri.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/ascii.h"
#include "language/syntax/operators.h"
#include "language/syntax/spelling.h"
#include "load/cell.h"

namespace oddslog {
namespace {

std::string_view up_to_any_of(std::string_view text, std::string_view marks, std::size_t from = 0) {
  return text.substr(0, text.find_first_of(marks, from));
}

std::string without_dot_segments(std::string_view path) {
  std::string out;
  while (!path.empty()) {
    const std::string_view segment = up_to_any_of(path, "/", 1);
    path.remove_prefix(segment.size());
    if (segment == "." || segment == "..") {
      path.remove_prefix(path.empty() ? 0 : 1);
    } else if (segment == "/." || segment == "/..") {
      if (segment == "/..") out.resize(out.find('/') == out.npos ? 0 : out.rfind('/'));
      if (path.empty()) out += '/';
    } else {
      out += segment;
    }
  }
  return out;
}

// A name that could be taken for an operator or a variable is quoted.
void write_part(std::string& out, std::string_view name) {
  if (is_ascii_lower(name.front()) && std::ranges::all_of(name, is_ascii_word) &&
      find_operator(name) == nullptr) {
    out += name;
  } else {
    write_quoted(out, name, '\'');
  }
}

}  // namespace

bool has_scheme(std::string_view reference) {
  const std::size_t end = reference.find_first_of(":/?#");
  return end != reference.npos && end > 0 && reference[end] == ':';
}

std::string resolve_iri(std::string_view base, std::string_view reference) {
  if (base.empty() || has_scheme(reference)) return std::string(reference);
  const auto path_start = [](std::string_view iri, std::size_t from) {
    return iri.substr(from).starts_with("//") ? up_to_any_of(iri, "/?#", from + 2).size() : from;
  };
  const std::size_t scheme = has_scheme(base) ? base.find(':') + 1 : 0;
  const std::size_t authority = path_start(reference, 0);
  const std::string_view path = up_to_any_of(reference, "?#").substr(authority);
  const std::string_view rest = reference.substr(authority + path.size());
  if (authority == 0 && path.empty()) {
    return std::string(up_to_any_of(base, rest.starts_with('?') ? "?#" : "#")).append(rest);
  }
  std::string iri(base.substr(0, authority > 0 ? scheme : path_start(base, scheme)));
  std::string merged;
  if (authority == 0 && !path.starts_with('/')) {
    const std::string_view above = up_to_any_of(base, "?#").substr(iri.size());
    merged = above.empty() && iri.size() > scheme ? "/" : above.substr(0, above.rfind('/') + 1);
  }
  iri += reference.substr(0, authority);
  return iri.append(without_dot_segments(merged.append(path))).append(rest);
}

std::string file_iri(const std::string& path) {
  std::error_code no_folder;
  std::string iri = "file://";
  for (const char c : std::filesystem::absolute(path, no_folder).lexically_normal().string()) {
    const bool is_plain = std::string_view(" %#?<>").find(c) == std::string_view::npos;
    iri += is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<int>(c));
  }
  return iri;
}

std::string prefixed_name(std::string_view iri, const Prefixes& prefixes) {
  const Prefixes::value_type* best = nullptr;
  for (const auto& entry : prefixes) {
    const auto& [name, space] = entry;
    if (name.empty() || iri.size() <= space.size() || !iri.starts_with(space)) continue;
    if (best == nullptr || space.size() > best->second.size() ||
        (space.size() == best->second.size() && name < best->first)) {
      best = &entry;
    }
  }
  std::string text;
  if (best == nullptr) return text;
  write_part(text, best->first);
  write_part(text += ':', iri.substr(best->second.size()));
  return text;
}

std::string with_prefixed_names(std::string_view text, const Prefixes& prefixes) {
  std::string out;
  while (true) {
    const std::string_view plain = up_to_any_of(text, "'\"");
    out += plain;
    text.remove_prefix(plain.size());
    if (text.empty()) return out;
    std::size_t close = 1;
    while (close < text.size() && text[close] != text[0]) close += text[close] == '\\' ? 2 : 1;
    const std::string_view quoted = text.substr(0, close + 1);
    const std::string name = prefixed_name(unquote_atom(quoted).value_or(""), prefixes);
    out += name.empty() ? quoted : name;
    text.remove_prefix(quoted.size());
  }
}

}  // namespace oddslog
