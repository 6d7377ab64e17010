#include "load/pipeline.h"

#include <atomic>
#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

namespace oddslog {
namespace {

// Bounds the memory that fills up while the thread with the oldest piece is held up.
constexpr std::size_t kPiecesPerWorker = 8;

class Pipeline {
 public:
  Pipeline(FunctionRef<std::unique_ptr<Piece>()> make_piece, const Context& context)
      : make_piece_(make_piece),
        budget_(context.budget),
        pieces_left_(kPiecesPerWorker * context.workers.size()) {}

  [[nodiscard]] bool ended() const { return ended_; }

  // Takes one piece as far as it can go before those that were read earlier.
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

  // Null only once the input has ended.
  std::unique_ptr<Piece> take_piece() {
    std::unique_lock lock(queue_);
    returned_.wait(lock, [&] { return ended_ || pieces_left_ > 0 || !spare_.empty(); });
    if (ended_) return nullptr;
    if (spare_.empty()) {
      --pieces_left_;
      return make_piece_();
    }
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
      lock.lock();
      returned_.notify_all();
      if (next.failure) std::rethrow_exception(next.failure);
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
  std::condition_variable returned_;
  std::size_t pieces_left_;
  std::size_t commit_count_ = 0;
  std::map<std::size_t, Job> parsed_;
  std::vector<std::unique_ptr<Piece>> spare_;
};

}  // namespace

void run_pipeline(FunctionRef<std::unique_ptr<Piece>()> make_piece, const Context& context) {
  Pipeline pipeline(make_piece, context);
  pipeline.step();
  if (pipeline.ended()) return;
  context.workers.for_each(context.workers.size(), [&](std::size_t, unsigned) {
    while (!pipeline.ended()) pipeline.step();
  });
}

}  // namespace oddslog
