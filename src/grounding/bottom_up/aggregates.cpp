#include "grounding/bottom_up/aggregates.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <string_view>
#include <vector>

#include "grounding/rewrite/variable_set.h"

namespace oddslog {
namespace {

// Of the items of one group so far.
struct GroupTotals {
  std::int64_t count = 0;
  std::int64_t whole =
      0;  // The sum, while all items are small integers. Rows are too few to overflow it.
  Term sum = kNoTerm;  // After that.
  Term least = kNoTerm;
  Term greatest = kNoTerm;
};

// Computes by the built-ins, so that the results are those of sum_list/2 and its kin.
class GroupFolder {
 public:
  GroupFolder(const Relation& aggregate, TermStore& terms)
      : folds_(aggregate.collection.folds),
        where_(aggregate.where),
        terms_(terms),
        sum_(equation("+")),
        quotient_(equation("/")) {}

  void add(GroupTotals& totals, Term item) const {
    ++totals.count;
    if (needs_sum_ && totals.sum == kNoTerm && is_small_integer(item)) {
      totals.whole += small_integer_value(item);
    } else if (needs_sum_) {
      totals.sum = compute(sum_, sum(totals), item);
    }
    if (needs_least_ && (totals.count == 1 || is_less(item, totals.least))) totals.least = item;
    if (needs_greatest_ && (totals.count == 1 || is_less(totals.greatest, item))) {
      totals.greatest = item;
    }
  }

  // False if a fold has no value.
  bool append_results(const GroupTotals& totals, std::vector<Term>& row) const {
    for (const Fold fold : folds_) {
      assert(fold != Fold::kList && "a list has an order, which the joins do not keep");
      if (totals.count == 0 && fold != Fold::kCount && fold != Fold::kSum) return false;
      const Term count = terms_.integer(totals.count);
      row.push_back(fold == Fold::kCount ? count
                    : fold == Fold::kSum ? sum(totals)
                    : fold == Fold::kMin ? totals.least
                    : fold == Fold::kMax ? totals.greatest
                                         : compute(quotient_, sum(totals), count));
    }
    return true;
  }

 private:
  using Arguments = std::array<Pattern, 2>;

  [[nodiscard]] bool has(Fold fold) const { return std::ranges::count(folds_, fold) > 0; }

  // The arguments of `X2 is X0 operation X1`.
  [[nodiscard]] Arguments equation(std::string_view operation) const {
    Arguments arguments{Pattern::of_variable(2)};
    arguments[1] = Pattern::of_compound(terms_, terms_.atom(operation), distinct_variables(2));
    return arguments;
  }

  [[nodiscard]] Term sum(const GroupTotals& totals) const {
    return totals.sum != kNoTerm ? totals.sum : terms_.integer(totals.whole);
  }

  [[nodiscard]] Term compute(const Arguments& arguments, Term left, Term right) const {
    Term value = kNoTerm;
    is_.solve({terms_, arguments, std::array{left, right}, 0b10, where_}, [&](auto solution) {
      value = solution[0];
      return false;
    });
    return value;
  }

  [[nodiscard]] bool is_less(Term left, Term right) const {
    bool holds = false;
    const Arguments arguments{Pattern::of_constant(left), Pattern::of_constant(right)};
    less_.solve({terms_, arguments, {}, 0b11, where_}, [&](auto) { return holds = true; });
    return holds;
  }

  const std::vector<Fold>& folds_;
  const Span& where_;
  TermStore& terms_;
  Arguments sum_;
  Arguments quotient_;
  const Builtin& is_ = *find_builtin("is", 2);
  const Builtin& less_ = *find_builtin("<", 2);
  bool needs_sum_ = has(Fold::kSum) || has(Fold::kAverage);
  bool needs_least_ = has(Fold::kMin);
  bool needs_greatest_ = has(Fold::kMax);
};

}  // namespace

void fold_groups(Materialisation& model, RelationId aggregate, Row first_solution, Row first_demand,
                 TermStore& terms, const Budget& budget) {
  const Relation& relation = model.program[aggregate];
  const auto width = static_cast<std::uint32_t>(relation.arity - relation.collection.folds.size());
  const GroupFolder folder(relation, terms);
  TupleSet groups(width);
  Buffer<GroupTotals> totals;
  const auto totals_of = [&](const Term* key) -> GroupTotals& {
    budget.check();
    const Row group = groups.insert(key);
    if (group == totals.size()) totals.push_back({});
    return totals[group];
  };
  const Extension& solutions = model[relation.source];
  for (Row row = first_solution; row < solutions.visible_end; ++row) {
    const Term* cells = solutions.tuples().cells(row);
    folder.add(totals_of(cells), cells[width]);
  }
  const Extension& demand = model[relation.demand];
  for (Row row = first_demand; relation.collection.may_be_empty && row < demand.visible_end;
       ++row) {
    totals_of(demand.tuples().cells(row));
  }
  std::vector<Term> atom;
  for (Row group = 0; group < groups.size(); ++group) {
    budget.check();
    atom.assign(groups.tuples()[group].begin(), groups.tuples()[group].end());
    if (folder.append_results(totals[group], atom)) model[aggregate].atoms.insert(atom.data());
  }
}

}  // namespace oddslog
