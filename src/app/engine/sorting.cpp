#include "app/engine/sorting.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>
#include <utility>
#include <vector>

namespace oddslog {

namespace {

constexpr std::size_t kSortingGrain = 8192;

// A most-significant-digit sort on eight bytes at a time, since answers share long prefixes.
class TextSort {
 public:
  explicit TextSort(AnswerList& answers) : answers_(answers) {
    Item* items = items_.extend(answers.size());
    for (std::uint32_t i = 0; i < answers.size(); ++i) items[i] = {0, i, false};
  }

  void sort(const Context& context) {
    // Large ranges are split level by level, and small ones finished, on all threads.
    std::vector<Range> ranges{{0, items_.size(), 0}};
    while (!ranges.empty()) {
      std::vector<std::vector<Range>> large(ranges.size());
      context.workers.for_ranges(ranges.size(), ranges.size() / 256 + 1,
                                 [&](auto begin, auto end, unsigned) {
                                   for (std::size_t i = begin; i < end; ++i)
                                     large[i] = refine(ranges[i], context);
                                 });
      ranges.clear();
      for (const std::vector<Range>& some : large)
        ranges.insert(ranges.end(), some.begin(), some.end());
    }
    rearrange(context.workers);
  }

 private:
  struct Item {
    std::uint64_t key;
    std::uint32_t entry;
    bool is_repeat;
  };
  // Items whose texts agree in their first `depth` bytes.
  struct Range {
    std::size_t begin;
    std::size_t end;
    std::size_t depth;
  };

  // The run is now at the peak of its memory, so the entries move a word at a time, by way of the
  // keys. Following the cycles of the permutation would wait for one cache miss after another.
  void rearrange(const Workers& workers) {
    const auto is_repeat = [](const Item& item) { return item.is_repeat; };
    items_.truncate(std::remove_if(items_.begin(), items_.end(), is_repeat) - items_.begin());
    constexpr std::size_t kEntry = sizeof(AnswerList::Entry);
    constexpr std::size_t kWord = sizeof(Item::key);
    static_assert(kEntry % kWord == 0);
    for (std::size_t offset = 0; offset < kEntry; offset += kWord) {
      char* const words = reinterpret_cast<char*>(answers_.entries.data());
      workers.for_ranges(items_.size(), kSortingGrain, [&](auto begin, auto end, unsigned) {
        for (Item& item : std::span(items_).subspan(begin, end - begin)) {
          std::memcpy(&item.key, words + item.entry * kEntry + offset, kWord);
        }
      });
      workers.for_ranges(items_.size(), kSortingGrain, [&](auto begin, auto end, unsigned) {
        for (auto i = begin; i < end; ++i)
          std::memcpy(words + i * kEntry + offset, &items_[i].key, kWord);
      });
    }
    answers_.entries.truncate(items_.size());
  }

  // Texts hold no zero bytes, so padding with them sorts a prefix first.
  void load_keys(std::size_t begin, std::size_t end, std::size_t depth) {
    for (std::size_t i = begin; i < end; ++i) {
      const std::string_view text = answers_.text(items_[i].entry);
      std::uint64_t bytes = 0;
      if (depth + 8 <= text.size()) {
        std::memcpy(&bytes, text.data() + depth, 8);
      } else if (depth < text.size()) {
        std::memcpy(&bytes, text.data() + depth, text.size() - depth);
      }
      items_[i].key = std::endian::native == std::endian::little ? __builtin_bswap64(bytes) : bytes;
    }
  }

  // Stable. Answers come in long runs of one key, and then it is the runs that are sorted.
  static void sort_by_key(std::span<Item> items) {
    struct Run {
      std::uint64_t key;
      std::uint32_t begin;
      std::uint32_t size;
    };
    const auto by_key = [](const auto& a, const auto& b) { return a.key < b.key; };
    if (std::is_sorted(items.begin(), items.end(), by_key)) return;
    constexpr std::size_t kFewItems = 64;
    if (items.size() <= kFewItems) {
      return std::sort(items.begin(), items.end(), [](const Item& a, const Item& b) {
        return std::pair(a.key, a.entry) < std::pair(b.key, b.entry);
      });
    }
    Buffer<Run> runs;
    for (std::uint32_t i = 0; i < items.size(); ++i) {
      if (i == 0 || items[i].key != runs.back().key) runs.push_back({items[i].key, i, 0});
      ++runs.back().size;
    }
    std::stable_sort(runs.begin(), runs.end(), by_key);
    Buffer<std::uint32_t> entries;
    std::uint32_t* entry = entries.extend(items.size());
    for (const Item& item : items) *entry++ = item.entry;
    auto next = items.begin();
    for (const Run& run : runs) {
      for (std::uint32_t i = 0; i < run.size; ++i)
        *next++ = {run.key, entries[run.begin + i], false};
    }
  }

  // Sorts by the next eight bytes, and adds the ranges that are still tied.
  void split(Range range, std::vector<Range>& tied, const Context& context) {
    context.workers.for_ranges(range.end - range.begin, kSortingGrain,
                               [&](auto begin, auto end, unsigned) {
                                 load_keys(range.begin + begin, range.begin + end, range.depth);
                               });
    context.budget.check();
    Item* const items = items_.data();
    sort_by_key({items + range.begin, items + range.end});
    for (std::size_t begin = range.begin, end = begin; begin < range.end; begin = end) {
      while (end < range.end && items[end].key == items[begin].key) ++end;
      if ((items[begin].key & 0xFF) == 0) {
        for (std::size_t i = begin + 1; i < end; ++i) items[i].is_repeat = true;
      } else if (end - begin > 1) {
        tied.push_back({begin, end, range.depth + 8});
      }
    }
  }

  // Returns the ranges that are left for the next level.
  std::vector<Range> refine(Range range, const Context& context) {
    std::vector<Range> tied;
    split(range, tied, context);
    if (range.end - range.begin > kSortingGrain) return tied;
    while (!tied.empty()) {
      const Range next = tied.back();
      tied.pop_back();
      split(next, tied, context);
    }
    return {};
  }

  AnswerList& answers_;
  Buffer<Item> items_;
};

}  // namespace

void sort_answers(AnswerList& answers, const Context& context) { TextSort(answers).sort(context); }

}  // namespace oddslog
