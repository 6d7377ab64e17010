#include "store/file/segment_writer.h"

namespace oddslog::odb {
namespace {

constexpr std::size_t kWriteBytes = 64 * kBlock;
constexpr std::size_t kHastenedBytes = 32 * kWriteBytes;

void pad(std::string& bytes, std::size_t unit) {
  bytes.resize((bytes.size() + unit - 1) / unit * unit);
}

}  // namespace

std::uint64_t SegmentWriter::append(std::string_view bytes) {
  pad(waiting_, 8);
  const std::uint64_t start = written() + waiting_.size();
  while (waiting_.size() + bytes.size() >= kWriteBytes) {
    const std::size_t taken = kWriteBytes - waiting_.size();
    write_blocks(waiting_.append(bytes.substr(0, taken)));
    waiting_.clear();
    if (written() % kHastenedBytes == 0) {
      file_.hasten(offset_ + written() - kHastenedBytes, kHastenedBytes);
    }
    bytes.remove_prefix(taken);
  }
  waiting_ += bytes;
  return start;
}

void SegmentWriter::write_blocks(std::string_view blocks) {
  file_.write(offset_ + written(), blocks);
  for (; !blocks.empty(); blocks.remove_prefix(kBlock)) {
    checksums_.push_back(checksum(blocks.substr(0, kBlock), offset_ + written()));
  }
}

// A segment ends with a block, so that the next change writes to no sector of this one.
SegmentLink SegmentWriter::finish(SegmentHeader header) {
  pad(waiting_, kBlock);
  write_blocks(waiting_);
  const std::uint64_t body_end = offset_ + written();
  std::string rest(bytes_of(checksums_.data(), checksums_.size()));
  const std::size_t directory = rest.size();
  header.blocks = checksums_.size();
  header.content = checksum(rest, body_end);
  rest.append(bytes_of(&header)).append(headers_);
  pad(rest, kBlock);
  file_.write(body_end, rest);
  return {body_end + directory, rest.size() - directory,
          checksum(std::string_view(rest).substr(directory), body_end + directory)};
}

}  // namespace oddslog::odb
