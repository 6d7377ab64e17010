#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "oddslog/value.h"

namespace oddslog {

/// Many UTF-8 texts in one block: text i is the bytes from offsets[i] up to offsets[i + 1].
struct PackedTexts {
  std::vector<std::int64_t> offsets = {0};
  std::string bytes;

  void push_back(std::string_view text) {
    bytes += text;
    offsets.push_back(static_cast<std::int64_t>(bytes.size()));
  }
};

/// One column of facts in memory. A column of one type loads faster than one of Values.
struct FactColumn {
  std::string name;  ///< For messages.
  std::variant<std::vector<Value>, std::vector<std::int64_t>, std::vector<double>, PackedTexts>
      values;
  /// The rows, ascending, whose text is the digits of an integer and not an atom.
  std::vector<std::size_t> big_integers = {};
};

/// How tables and graphs are read. The members have the names and meanings of the command's flags.
struct LoadOptions {
  std::optional<bool> header;
  std::vector<std::string> text;    ///< Each is `PREDICATE:COLUMN`.
  std::string confidence_property;  ///< An IRI, or a name with one of the program's prefixes.
  bool list_skipped_axioms = false;
  std::vector<std::string> columns;  ///< Each is `PREDICATE:A,B,...`.
  std::string encoding;              ///< Of the files that are not Unicode.
};

}  // namespace oddslog
