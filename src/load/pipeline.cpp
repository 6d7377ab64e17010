#include "load/pipeline.h"

#include <atomic>
#include <exception>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

namespace oddslog {
namespace {

class Pipeline {
 public:
  Pipeline(FunctionRef<std::unique_ptr<Piece>()> make_piece, const Budget& budget)
      : make_piece_(make_piece), budget_(budget) {}

  [[nodiscard]] bool ended() const { return ended_; }

  // Takes one piece as far as it can go without waiting for another.
  void step() {
    Job job{take_piece()};
    std::size_t number = 0;
    {
      const std::lock_guard lock(reading_);
      if (ended_) return;
      number = read_count_++;
      attempt(job, [&] {
        budget_.check();
        if (!job.piece->read()) ended_ = true;
      });
    }
    attempt(job, [&] { job.piece->parse(); });
    commit_in_order(number, std::move(job));
  }

 private:
  struct Job {
    std::unique_ptr<Piece> piece;
    std::exception_ptr failure;
  };

  void attempt(Job& job, FunctionRef<void()> action) {
    try {
      if (!job.failure) action();
    } catch (...) {
      job.failure = std::current_exception();
      ended_ = true;
    }
  }

  std::unique_ptr<Piece> take_piece() {
    const std::lock_guard lock(queue_);
    if (spare_.empty()) return make_piece_();
    std::unique_ptr<Piece> piece = std::move(spare_.back());
    spare_.pop_back();
    return piece;
  }

  // Whoever finds the next job in the queue commits it. After a failure there is no next job.
  void commit_in_order(std::size_t number, Job job) {
    std::unique_lock lock(queue_);
    parsed_.emplace(number, std::move(job));
    while (auto node = parsed_.extract(commit_count_)) {
      Job& next = node.mapped();
      lock.unlock();
      attempt(next, [&] { next.piece->commit(); });
      if (next.failure) std::rethrow_exception(next.failure);
      lock.lock();
      ++commit_count_;
      spare_.push_back(std::move(next.piece));
    }
  }

  FunctionRef<std::unique_ptr<Piece>()> make_piece_;
  const Budget& budget_;
  std::atomic<bool> ended_ = false;

  std::mutex reading_;
  std::size_t read_count_ = 0;

  std::mutex queue_;  // Guards what follows.
  std::size_t commit_count_ = 0;
  std::map<std::size_t, Job> parsed_;
  std::vector<std::unique_ptr<Piece>> spare_;
};

}  // namespace

void run_pipeline(FunctionRef<std::unique_ptr<Piece>()> make_piece, const Context& context) {
  Pipeline pipeline(make_piece, context.budget);
  pipeline.step();
  if (pipeline.ended()) return;
  context.workers.for_each(context.workers.size(), [&](std::size_t, unsigned) {
    while (!pipeline.ended()) pipeline.step();
  });
}

}  // namespace oddslog
