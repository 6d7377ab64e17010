#include "load/text/table_sample.h"

#include <algorithm>
#include <map>

#include "base/text_encoding.h"
#include "load/text/block_reader.h"
#include "load/text/record_scanner.h"

namespace oddslog {
namespace {

constexpr std::size_t kHeadBytes = 16 << 10;
constexpr std::size_t kHeadLines = 32;
constexpr std::size_t kSampleRows = 200;

// Lines with something to read, counted up to kHeadLines.
std::size_t count_head_lines(std::string_view text) {
  std::size_t lines = 0;
  for (std::size_t at = 0; lines < kHeadLines; ++lines) {
    at = text.find_first_of("\r\n", text.find_first_not_of("\r\n\t ,;", at));
    if (at == text.npos) break;
  }
  return lines;
}

}  // namespace

std::string read_text_head(ByteStream& input) {
  bool is_all = false;
  std::string bytes;
  for (std::size_t wanted = kHeadBytes; wanted <= kRowBytesLimit; wanted *= 2) {
    const std::size_t kept = bytes.size();
    bytes.resize(wanted);
    bytes.resize(kept + input.read(bytes.data() + kept, wanted - kept));
    is_all = bytes.size() < wanted;
    if (is_all || count_head_lines(bytes) == kHeadLines) break;
  }
  if (!is_all) bytes.resize(bytes.find_last_of("\r\n") + 1);
  std::string text;
  clean_lines(bytes, text);
  if (!text.empty() && !text.ends_with('\n')) text += '\n';
  return text;
}

std::size_t SampleRow::filled() const {
  return cells.size() - std::count(cells.begin(), cells.end(), "");
}

std::size_t SampleRow::extent() const {
  std::size_t size = cells.size();
  while (size > 0 && cells[size - 1].empty()) --size;
  return size;
}

TableSample::TableSample(std::string_view text, char split_at) : separator(split_at) {
  RecordScanner scanner(text, separator);
  try {
    while (rows.size() < kSampleRows && scanner.next()) {
      const auto cells = scanner.cells();
      SampleRow row{
          {cells.begin(), cells.end()}, scanner.row(), scanner.line(), scanner.last_line()};
      if (row.filled() > 0) rows.push_back(std::move(row));
    }
  } catch (const Error&) {
    // The separator may be the wrong one. If not, reading the rows reports it.
  }
  std::map<std::size_t, std::size_t> counts;
  for (const SampleRow& row : rows) ++counts[row.cells.size()];
  for (const auto& [size, count] : counts) {
    if (count < usual_count) continue;
    usual_size = size;
    usual_count = count;
  }
  for (const SampleRow& row : rows) {
    if (row.cells.size() == usual_size) usual_extent = std::max(usual_extent, row.extent());
  }
}

}  // namespace oddslog
