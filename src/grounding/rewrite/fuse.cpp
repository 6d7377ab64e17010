#include "grounding/rewrite/fuse.h"

#include <algorithm>
#include <array>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "language/program/body.h"

namespace oddslog {
namespace {

constexpr std::array<std::pair<std::string_view, Fold>, 9> kListFunctions{{
    {"length", Fold::kCount},
    {"proper_length", Fold::kCount},
    {"sum_list", Fold::kSum},
    {"sum", Fold::kSum},
    {"min_list", Fold::kMin},
    {"min", Fold::kMin},
    {"max_list", Fold::kMax},
    {"max", Fold::kMax},
    {"avg", Fold::kAverage},
}};

class ListFuser {
 public:
  ListFuser(const Clause& clause, const TermStore& terms, FunctionRef<bool(Signature)> is_library,
            std::uint32_t& variable_count)
      : terms_(terms),
        is_library_(is_library),
        variable_count_(variable_count),
        occurrences_(variable_count) {
    const auto count = [&](std::uint32_t variable) { ++occurrences_[variable]; };
    for (const Head& head : clause.heads) {
      for_each_variable(head.arguments, count);
      if (head.probability) for_each_variable(*head.probability, count);
    }
    for_each_nested_goal(clause.body,
                         [&](const Goal& goal) { for_each_variable(goal.arguments, count); });
  }

  void fuse(Conjunction& goals) {
    for (std::size_t i = 0; i < goals.size(); ++i) {
      Goal& goal = goals[i];
      for (Conjunction& branch : goal.branches) fuse(branch);
      if (goal.kind == Goal::Kind::kCollect && goal.collection.folds[0] == Fold::kList &&
          goal.arguments[2].is_variable()) {
        fuse(goal, std::span(goals).subspan(i + 1));
      }
    }
  }

 private:
  [[nodiscard]] std::optional<Fold> fold_of(const Goal& goal, const Pattern& list) const {
    if (goal.kind != Goal::Kind::kCall || goal.arguments.size() != 2 || goal.arguments[0] != list) {
      return std::nullopt;
    }
    for (const auto& [name, fold] : kListFunctions) {
      if (name == terms_.text(goal.predicate.name) && is_library_(goal.predicate)) return fold;
    }
    return std::nullopt;
  }

  // `List \= []`, or `List \== []`.
  [[nodiscard]] bool forbids_empty(const Goal& goal, const Pattern& list) const {
    const std::vector<Pattern> compared{list, Pattern::of_constant(terms_.nil())};
    if (goal.builtin != nullptr) return goal.builtin->name == "\\==" && goal.arguments == compared;
    return goal.kind == Goal::Kind::kNot && goal.branches.size() == 1 &&
           goal.branches[0].size() == 1 && goal.branches[0][0].kind == Goal::Kind::kUnify &&
           goal.branches[0][0].arguments == compared;
  }

  // Each reader becomes a unification, so its result is bound no earlier than written.
  void fuse(Goal& collect, std::span<Goal> later) {
    const Pattern list = collect.arguments[2];
    const auto count_readers = [&](const auto& reads) {
      return 1 + std::ranges::count_if(later, reads) == occurrences_[list.variable];
    };
    const auto sorts = [&](const Goal& goal) {
      return goal.builtin != nullptr && goal.builtin->name == "sort" && goal.arguments[0] == list;
    };
    Collection& collection = collect.collection;
    if (count_readers(sorts)) collection.per_proof = false;
    const auto folds = [&](const Goal& goal) { return fold_of(goal, list).has_value(); };
    const auto reads = [&](const Goal& goal) { return folds(goal) || forbids_empty(goal, list); };
    if (!count_readers(reads) || std::ranges::none_of(later, folds)) return;

    collection.folds.clear();
    collect.arguments.pop_back();
    for (Goal& goal : later) {
      if (!reads(goal)) continue;
      Goal same{.kind = Goal::Kind::kUnify, .where = goal.where};
      if (const std::optional<Fold> fold = fold_of(goal, list)) {
        // The list's variable stays in use, since it may be in the key of a choice.
        collect.arguments.push_back(
            collection.folds.empty() ? list : Pattern::of_variable(variable_count_++));
        collection.folds.push_back(*fold);
        same.arguments = {goal.arguments[1], collect.arguments.back()};
      } else {
        collection.may_be_empty = false;
        same.arguments = {list, list};
      }
      goal = std::move(same);
    }
    const auto is_extreme = [](Fold fold) { return fold == Fold::kMin || fold == Fold::kMax; };
    if (std::ranges::all_of(collection.folds, is_extreme)) collection.per_proof = false;
  }

  const TermStore& terms_;
  FunctionRef<bool(Signature)> is_library_;
  std::uint32_t& variable_count_;
  std::vector<std::ptrdiff_t> occurrences_;  // By variable of the clause as written.
};

}  // namespace

std::optional<Conjunction> fuse_lists(const Clause& clause, const TermStore& terms,
                                      FunctionRef<bool(Signature)> is_library,
                                      std::uint32_t& variable_count) {
  bool collects = false;
  for_each_nested_goal(clause.body, [&](const Goal& goal) {
    collects = collects || goal.kind == Goal::Kind::kCollect;
  });
  if (!collects) return std::nullopt;
  Conjunction body = clause.body;
  ListFuser(clause, terms, is_library, variable_count).fuse(body);
  return body;
}

}  // namespace oddslog
