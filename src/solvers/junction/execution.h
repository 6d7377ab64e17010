#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cfenv>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "base/buffer.h"
#include "base/function_ref.h"
#include "base/workers.h"
#include "solvers/junction/schedule.h"

namespace oddslog::junction {

// Runs a schedule in some arithmetic. The total is linear in each table, so an entry times its
// adjoint is the weight of the states that use it: one pass back gives all marginals (Darwiche
// 2003).
//
// Every entry of a table is a probability, and so is the magnitude of every adjoint. The rounding
// of a term therefore moves the total, and each query's share of it, by at most the term times
// its adjoint times the unit roundoff. `mass` adds up those products over the steps that may
// cancel. The other steps do not subtract, and keep relative precision.
template <Ring Arithmetic>
class Execution {
 public:
  using Value = typename Arithmetic::Value;

  // `check` is called often, maybe from workers, and may throw.
  Execution(const BucketSchedule& schedule, Arithmetic& arithmetic, const Workers* workers,
            FunctionRef<void()> check)
      : schedule_(schedule),
        arithmetic_(arithmetic),
        workers_(workers),
        check_(check),
        small_chunks_(schedule.indexings.size()) {
    cells_.extend(schedule.cells);
  }

  // Gives the total, and a `mass` that takes every adjoint to be 1.
  void forward(FunctionRef<Value(std::uint32_t)> input) {
    std::feclearexcept(FE_UNDERFLOW);
    load(input);
    for (const BucketStep& step : schedule_.steps) {
      const Indexing& indexing = schedule_.indexings[step.indexing];
      const TablePlace& output = schedule_.tables[step.tables[0]];
      contract(step, 0);
      if (!indexing.may_cancel) continue;
      const Value* gross = gross_of(step);
      for (std::size_t i = 0; i < output.size; ++i) add_to_mass(gross[i]);
    }
    total_ = cells_[schedule_.tables.back().values];
    note_underflow();
  }

  // After `forward`: gives the marginals, and the true `mass`.
  void backward() {
    mass_ = Value{};
    cells_[schedule_.tables.back().adjoints] = arithmetic_.one();
    for (std::size_t s = schedule_.steps.size(); s-- > 0;) {
      const BucketStep& step = schedule_.steps[s];
      const Indexing& indexing = schedule_.indexings[step.indexing];
      const TablePlace& output = schedule_.tables[step.tables[0]];
      const Value* gross = gross_of(step);
      for (std::size_t i = 0; indexing.may_cancel && i < output.size; ++i) {
        add_to_mass(arithmetic_.multiply(gross[i], cells_[output.adjoints + i]));
      }
      for (std::size_t input = 1; input < indexing.tables; ++input) {
        if (schedule_.tables[step.tables[input]].needs_adjoints) contract(step, input);
      }
    }
    note_underflow();
  }

  // The probability of each query and the evidence. Needs `backward` if there are marginals.
  std::vector<Value> joints() {
    std::vector<std::size_t> first;
    std::vector<Value> chances;
    for (const Marginal& marginal : schedule_.marginals) {
      first.push_back(chances.size());
      chances.resize(chances.size() + marginal.size);
      const TablePlace& table = schedule_.tables[marginal.table];
      const auto sparse = schedule_.sparse.find(marginal.table);
      for (std::uint32_t i = 0; i < table.size; ++i) {
        const std::uint64_t at = sparse == schedule_.sparse.end() ? i : sparse->second[i];
        Value& chance = chances[first.back() + at / marginal.stride % marginal.size];
        chance = arithmetic_.add(
            chance, arithmetic_.multiply(cells_[table.values + i], cells_[table.adjoints + i]));
      }
    }
    std::vector<Value> result;
    result.reserve(schedule_.queries.size());
    for (const Event& query : schedule_.queries) {
      result.push_back(query.is_constant() ? (query.negated ? total_ : Value{})
                                           : chance_of(query, &chances[first[query.variable]]));
    }
    note_underflow();
    return result;
  }

  [[nodiscard]] const Value& total() const { return total_; }
  [[nodiscard]] const Value& mass() const { return mass_; }
  [[nodiscard]] bool underflowed() const { return underflowed_; }

 private:
  static constexpr double kParallelStates = 1 << 16;
  static constexpr std::size_t kBatch = 4096;  // Of states between checks.

  // Adds, for each state, the product of the sources to the target.
  struct Contraction {
    std::size_t target_role;
    Value* target;
    Value* gross;  // If not null, gets the products without their signs.
    // If not null, an entry of the target is of no use where this table is zero.
    const Value* support = nullptr;
    std::size_t source_count = 0;
    std::array<std::size_t, kMostTables - 1> roles{};
    std::array<const Value*, kMostTables - 1> sources{};
  };

  void load(FunctionRef<Value(std::uint32_t)> input) {
    const Tape& tape = schedule_.tape;
    Buffer<Value> weights;
    weights.extend(tape.size());
    run_tape(tape, arithmetic_, input, weights.data(), check_);
    Value* cell = cells_.data();
    for (const Slot entry : schedule_.entries) *cell++ = weights[raw(entry)];
  }

  const Value* gross_of(const BucketStep& step) {
    const std::size_t output = schedule_.tables[step.tables[0]].values;
    return &cells_[step.gross == TablePlace::kNowhere ? output : step.gross];
  }
  void add_to_mass(const Value& term) {
    mass_ = arithmetic_.add(mass_, arithmetic_.magnitude(term));
  }
  void note_underflow() {
    if (std::fetestexcept(FE_UNDERFLOW) != 0) underflowed_ = true;
  }

  Value chance_of(const Event& event, const Value* chances) {
    Value sum{};
    std::uint32_t next = event.begin;
    if (!event.negated) {
      for (; next < event.end; ++next) sum = arithmetic_.add(sum, chances[schedule_.values[next]]);
      return sum;
    }
    for (std::uint32_t value = 0; value < schedule_.marginals[event.variable].size; ++value) {
      if (next < event.end && schedule_.values[next] == value) {
        ++next;
      } else {
        sum = arithmetic_.add(sum, chances[value]);
      }
    }
    return sum;
  }

  // Makes the output of the step if `role` is 0, and else the adjoints of that input.
  void contract(const BucketStep& step, std::size_t role) {
    const Indexing& indexing = schedule_.indexings[step.indexing];
    const auto cells_of = [&](std::size_t which) {
      const TablePlace& table = schedule_.tables[step.tables[which]];
      return &cells_[role != 0 && (which == 0 || which == role) ? table.adjoints : table.values];
    };
    Contraction job{role, cells_of(role),
                    role == 0 && indexing.alternates ? &cells_[step.gross] : nullptr};
    // Unless terms cancel, the adjoint of a zero only ever meets zeros.
    if (role != 0 && !schedule_.alternates) {
      job.support = &cells_[schedule_.tables[step.tables[role]].values];
    }
    for (std::size_t source = 0; source < indexing.tables; ++source) {
      if (source == role) continue;
      job.roles[job.source_count] = source;
      job.sources[job.source_count++] = cells_of(source);
    }
    const std::size_t size = schedule_.tables[step.tables[role]].size;
    std::fill_n(job.target, size, Value{});
    if (job.gross != nullptr) std::fill_n(job.gross, size, Value{});
    if (indexing.listed) {
      check_();
      return accumulate(job, *indexing.listed, {});
    }
    if (indexing.states > Chunk::kUsualSize) return contract_large(indexing, job);
    Chunk& chunk = small_chunks_[step.indexing];
    if (chunk.size == 0) chunk = all_states(indexing);
    count_work(unchecked_, chunk.size);
    accumulate(job, chunk, {});
  }

  void count_work(std::size_t& unchecked, std::size_t states) const {
    if ((unchecked += states) <= kBatch) return;
    unchecked = 0;
    check_();
  }

  void contract_large(const Indexing& indexing, const Contraction& job) {
    const auto run = [&](std::size_t index, std::size_t count) {
      std::size_t unchecked = kBatch;
      walk(indexing, {job.target_role, index, count}, [&](const Chunk& chunk, const Offsets& from) {
        count_work(unchecked, chunk.size);
        accumulate(job, chunk, from);
      });
    };
    if (workers_ == nullptr || workers_->size() == 1 || indexing.states < kParallelStates ||
        !can_slice(indexing, job.target_role)) {
      return run(0, 1);
    }
    note_underflow();
    workers_->for_each(workers_->size(), [&](std::size_t index, unsigned) {
      std::feclearexcept(FE_UNDERFLOW);
      run(index, workers_->size());
      note_underflow();
    });
  }

  void accumulate(const Contraction& job, const Chunk& chunk, const Offsets& from) {
    if (job.source_count == 1) return accumulate<1>(job, chunk, from);
    if (job.source_count == 2) return accumulate<2>(job, chunk, from);
    accumulate<3>(job, chunk, from);
  }

  template <std::size_t Sources>
  void accumulate(const Contraction& job, const Chunk& chunk, const Offsets& from) {
    std::array<const Value*, Sources> sources;
    std::array<const std::uint32_t*, Sources> entries;
    for (std::size_t s = 0; s < Sources; ++s) {
      sources[s] = job.sources[s] + from[job.roles[s]];
      entries[s] = chunk.entries(job.roles[s]);
    }
    const auto product = [&](std::size_t i) {
      Value term = sources[0][entries[0][i]];
      if constexpr (Sources > 1) term = arithmetic_.multiply(term, sources[1][entries[1][i]]);
      if constexpr (Sources > 2) term = arithmetic_.multiply(term, sources[2][entries[2][i]]);
      return term;
    };
    const std::uint32_t* at = chunk.entries(job.target_role);
    const std::size_t size = chunk.size;
    const std::size_t first = from[job.target_role];
    Value* const target = job.target + first;
    const auto is_needless = [&](std::size_t i) {
      bool has_zero = false;
      if constexpr (std::is_same_v<Value, Slot>) {  // Only gates are worth the test.
        has_zero = job.support != nullptr && job.support[first + at[i]] == Slot::kZero;
        for (std::size_t s = 0; s < Sources; ++s) has_zero |= sources[s][entries[s][i]] == Value{};
      }
      return has_zero;
    };
    if (chunk.signs.empty()) {
      for (std::size_t i = 0; i < size; ++i) {
        if (is_needless(i)) continue;
        target[at[i]] = arithmetic_.add(target[at[i]], product(i));
      }
      return;
    }
    const std::int8_t* signs = chunk.signs.data();
    if (job.gross == nullptr) {
      for (std::size_t i = 0; i < size; ++i) {
        target[at[i]] = add_signed(target[at[i]], product(i), signs[i]);
      }
      return;
    }
    // The terms of one entry come in a row. In registers, each need not wait for the last's store.
    for (std::size_t i = 0; i < size;) {
      const std::uint32_t entry = at[i];
      Value sum = target[entry];
      Value gross = job.gross[first + entry];
      for (; i < size && at[i] == entry; ++i) {
        const Value term = product(i);
        sum = add_signed(sum, term, signs[i]);
        gross = arithmetic_.add(gross, term);
      }
      target[entry] = sum;
      job.gross[first + entry] = gross;
    }
  }

  Value add_signed(const Value& sum, const Value& term, std::int8_t sign) {
    if constexpr (std::is_floating_point_v<Value>) {
      return sum + term * sign;  // Spares a branch that is hard to predict.
    } else {
      return sign < 0 ? arithmetic_.subtract(sum, term) : arithmetic_.add(sum, term);
    }
  }

  const BucketSchedule& schedule_;
  Arithmetic& arithmetic_;
  const Workers* workers_;
  FunctionRef<void()> check_;
  Buffer<Value> cells_;
  std::vector<Chunk> small_chunks_;  // By indexing: all its states, if they fit.
  std::size_t unchecked_ = 0;
  Value total_{};
  Value mass_{};
  std::atomic<bool> underflowed_ = false;
};

}  // namespace oddslog::junction
