#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "base/ids.h"
#include "solvers/frontier/sweep.h"

namespace oddslog::frontier {

// Which nodes of the frontier the decided edges connect, and what is asked of each block. That is
// all that the undecided edges need to know. Equal partitions have equal labels: that of a block is
// its lowest seat, and a vacant seat is a block by itself.
class Partition {
 public:
  using Label = std::uint8_t;
  static constexpr Label kWanted = 0x10;   // A flag: the block must still reach the source.
  static constexpr Label kReached = 0x20;  // The block of the source.
  static constexpr Label kBarred = 0x40;   // All that must never reach it, as one block.
  static constexpr Label kFailed = 0x80;   // A node that connects nothing.

  Partition() {
    for (std::size_t seat = 0; seat < kSeats; ++seat) labels_[seat] = seat;
  }

  [[nodiscard]] Label at(const Endpoint& end) const {
    return end.node == kSource ? kReached : labels_[end.seat];
  }
  // Of a vacant seat. The mark is kWanted, kBarred or 0.
  void enter(std::uint8_t seat, Label mark) {
    labels_[seat] = mark == kBarred ? mark : seat | mark;
  }

  // These three give false if what is asked has become impossible.
  bool fail(std::uint8_t seat) { return (std::exchange(labels_[seat], kFailed) & kWanted) == 0; }
  bool join(Label a, Label b) {
    const Label both = a | b;
    if ((both & kFailed) != 0) return true;
    if ((both & kBarred) != 0 && (both & (kReached | kWanted)) != 0) return false;
    const Label lowest = std::min(a & kSeatBits, b & kSeatBits) | (both & kWanted);
    const Label joined = both >= kReached ? both & (kReached | kBarred) : lowest;
    for (Label& label : labels_) label = label == a || label == b ? joined : label;
    return true;
  }
  bool leave(std::uint8_t seat) {
    const Label old = labels_[seat];
    if (old < kReached && (old & kSeatBits) == seat) {
      const auto heir = std::find(labels_.begin() + seat + 1, labels_.end(), old) - labels_.begin();
      if (heir == kSeats && (old & kWanted) != 0) return false;
      const Label renamed = heir | (old & kWanted);
      for (Label& label : labels_) label = label == old ? renamed : label;
    }
    labels_[seat] = seat;
    return true;
  }

  // The marks that some block has.
  [[nodiscard]] Label marks() const {
    Label all = 0;
    for (const Label label : labels_) all |= label;
    return all & (kWanted | kReached | kBarred);
  }

  friend bool operator==(const Partition& a, const Partition& b) { return a.words() == b.words(); }
  friend std::size_t hash_value(const Partition& partition) {
    const auto words = partition.words();
    return mix_hash(mix_hash(0, words[0]), words[1]);
  }

 private:
  static constexpr Label kSeatBits = kSeats - 1;

  [[nodiscard]] std::array<std::uint64_t, 2> words() const {
    return std::bit_cast<std::array<std::uint64_t, 2>>(labels_);
  }

  std::array<Label, kSeats> labels_;
};

}  // namespace oddslog::frontier
