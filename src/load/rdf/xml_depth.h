#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace oddslog {

// Follows the nesting of XML elements through a stream of chunks. Raptor sets no limit on it, and
// takes quadratic time in it. Only well-formed text need be followed rightly.
class XmlDepth {
 public:
  // Returns the greatest depth so far.
  std::size_t read(std::string_view chunk) {
    for (const char byte : chunk) {
      recent_ = recent_ << 8 | static_cast<unsigned char>(byte);
      state_ = next_state(byte);
    }
    return deepest_;
  }

 private:
  enum class State { kText, kOpened, kTag, kQuoted, kDeclaration, kComment, kData, kInstruction };

  [[nodiscard]] bool ends_with(std::string_view text) const {
    std::uint32_t bytes = recent_;
    return std::all_of(text.rbegin(), text.rend(), [&](char byte) {
      const bool is_same = static_cast<char>(bytes) == byte;
      bytes >>= 8;
      return is_same;
    });
  }

  State open(char byte) {
    if (byte == '?') return State::kInstruction;
    if (byte == '!') return State::kDeclaration;
    depth_ = byte == '/' ? depth_ - std::min<std::size_t>(depth_, 1) : depth_ + 1;
    deepest_ = std::max(deepest_, depth_);
    return State::kTag;
  }

  State next_state(char byte) {
    switch (state_) {
      case State::kText:
        return byte == '<' ? State::kOpened : state_;
      case State::kOpened:
        return open(byte);
      case State::kTag:
        if (ends_with("/>") && depth_ > 0) --depth_;
        quote_ = byte;
        return byte == '"' || byte == '\'' ? State::kQuoted : byte == '>' ? State::kText : state_;
      case State::kQuoted:
        return byte == quote_ ? State::kTag : state_;
      case State::kDeclaration:
        return byte == '-' ? State::kComment : byte == '[' ? State::kData : State::kText;
      case State::kComment:
        return ends_with("-->") ? State::kText : state_;
      case State::kData:
        return ends_with("]]>") ? State::kText : state_;
      case State::kInstruction:
        return ends_with("?>") ? State::kText : state_;
    }
    return state_;
  }

  State state_ = State::kText;
  std::uint32_t recent_ = 0;  // The last four bytes.
  char quote_ = 0;
  std::size_t depth_ = 0;
  std::size_t deepest_ = 0;
};

}  // namespace oddslog
