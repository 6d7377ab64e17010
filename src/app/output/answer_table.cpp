#include "app/output/answer_table.h"

#include <algorithm>
#include <vector>

#include "app/output/layout.h"
#include "app/output/numbers.h"

namespace oddslog {
namespace {

constexpr std::size_t kRowsPerChunk = 2048;

// Goes in waves: while one task hands the last wave to the sink, the others format the next.
void write_layout(const Layout& layout, std::size_t rows, const TextSink& sink,
                  const Workers& workers) {
  const std::size_t chunks = (rows + kRowsPerChunk - 1) / kRowsPerChunk;
  std::vector<std::string> ready = {layout.head()};
  std::vector<std::string> next;
  const auto drain = [&] {
    for (const std::string& text : ready) sink(text);
  };
  for (std::size_t first = 0; first < chunks; first += ready.size()) {
    next.resize(std::min<std::size_t>(chunks - first, 4 * workers.size()));
    const auto task = [&](std::size_t i, unsigned /*worker*/) {
      if (i == 0) return drain();
      std::string text = std::move(next[i - 1]);  // Neighbours in `next` share a cache line.
      text.clear();
      const std::size_t begin = (first + i - 1) * kRowsPerChunk;
      const std::size_t end = std::min(rows, begin + kRowsPerChunk);
      for (std::size_t row = begin; row < end; ++row) layout.write_row(text, row);
      next[i - 1] = std::move(text);
    };
    if (chunks == 1) {  // Not worth waking a thread.
      task(0, 0);
      task(1, 0);
    } else {
      workers.for_each(next.size() + 1, task);
    }
    ready.swap(next);
  }
  drain();
  sink(layout.tail());
}

}  // namespace

void AnswerTable::write_estimate(std::string& out, const Estimate& estimate) const {
  constexpr int kExactDigits = 8;
  if (estimate.exact) return write_significant(out, estimate.probability, kExactDigits);

  const bool sampled = prefers_sampled && is_sampled(estimate);
  const double low = sampled ? estimate.sampled_low : estimate.lower;
  const double high = sampled ? estimate.sampled_high : estimate.upper;
  const int digits = interval_digits(low, high);
  out += '~';
  write_significant(out, estimate.probability, digits);
  out += sampled ? " (" : " in [";
  if (sampled && estimate.basis == Basis::kChain) {
    out += "chains: ";
  } else if (sampled) {
    write_significant(out, 100 * confidence, 14);
    out += "%: ";
  }
  write_directed(out, low, digits, Rounding::kDown);
  out += sampled ? " to " : ", ";
  write_directed(out, high, digits, Rounding::kUp);
  out += sampled ? ')' : ']';
}

void AnswerTable::write(Format format, const TextSink& sink, const Workers& workers) const {
  write_layout(*make_layout(*this, format), solution.answers.size(), sink, workers);
}

}  // namespace oddslog
