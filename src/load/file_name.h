#pragma once

#include <string>
#include <string_view>

namespace oddslog {

struct FileName {
  std::string stem;
  std::string extension;  // In lower case, without its dot.
};

// Of the last part of `path`, leaving out ".gz" and ".zst".
FileName split_file_name(std::string_view path);

bool is_table_extension(std::string_view extension);
bool is_graph_extension(std::string_view extension);

}  // namespace oddslog
