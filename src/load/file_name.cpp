#include "load/file_name.h"

#include "base/ascii.h"

namespace oddslog {

FileName split_file_name(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  for (const std::string_view archive : {".gz", ".zst"}) {
    if (ascii_lower_case(path).ends_with(archive)) path.remove_suffix(archive.size());
  }
  const std::size_t dot = path.rfind('.');
  if (dot == path.npos) return {std::string(path)};
  return {std::string(path.substr(0, dot)), ascii_lower_case(path.substr(dot + 1))};
}

bool is_table_extension(std::string_view extension) {
  return extension == "tsv" || extension == "csv" || extension == "facts";
}

bool is_graph_extension(std::string_view extension) {
  return extension == "nt" || extension == "ttl" || extension == "rdf" || extension == "owl" ||
         extension == "nq" || extension == "trig";
}

}  // namespace oddslog
