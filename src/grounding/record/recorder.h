#pragma once

#include <deque>
#include <vector>

#include "base/hash_map.h"
#include "grounding/bottom_up/consumer.h"

namespace oddslog {

// The instances of one rule, or the atoms of one complement with the atoms that they negate.
struct InstanceLog {
  const Rule* rule = nullptr;  // Null for a complement.
  RelationId head{};
  std::vector<RelationId> body;
  Buffer<Row> words;  // As in Instances.

  [[nodiscard]] bool has_draw() const { return rule != nullptr && rule->draw; }
  [[nodiscard]] std::size_t width() const { return 1 + body.size() + (has_draw() ? 1 : 0); }
  [[nodiscard]] std::size_t size() const { return words.size() / width(); }
};

// The consumer of the default method: it keeps the ground program.
class Recorder : public Consumer {
 public:
  void consume(const Instances& instances) override {
    InstanceLog*& log = by_rule_[&instances.rule];
    if (log == nullptr) {
      log = &logs.emplace_back(InstanceLog{
          &instances.rule, instances.rule.head, {instances.body.begin(), instances.body.end()}});
    }
    // In long steps, whose pages all threads can fetch.
    if (const std::size_t needed = log->words.size() + instances.words.size();
        needed > log->words.capacity()) {
      log->words.reserve(needed + instances.words_to_come);
    }
    log->words.append(instances.words);
  }

  std::deque<InstanceLog> logs;

 protected:
  void begin_new_logs() { by_rule_ = {}; }

 private:
  HashMap<const Rule*, InstanceLog*> by_rule_;
};

}  // namespace oddslog
