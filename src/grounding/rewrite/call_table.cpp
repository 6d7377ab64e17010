#include "grounding/rewrite/call_table.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/limits.h"

namespace oddslog {
namespace {

constexpr std::size_t kMaxVariants = 256;
// Enough for a list of limits::kArity variables. A recursion can double a shape with each call.
constexpr std::size_t kMaxShapeWords = 2048;

}  // namespace

// The most specific description of a call that holds no data: bound subterms and unbound variables
// become columns, and what is left is the shape. So the callee sees partly bound terms, and
// variables that are passed twice, as it would in Prolog.
struct CallTable::CallShape {
  enum Code : std::uint32_t { kInput, kOutput, kIgnored, kCompound };

  std::vector<Pattern> shape;
  std::vector<Pattern> columns;
  std::vector<bool> inputs;
  std::vector<bool> ignored;
  std::vector<std::uint32_t> code;  // Empty for the one relation of a modeless predicate.

  Pattern abstract(const Pattern& argument, const VariableSet& bound,
                   FunctionRef<bool(std::uint32_t)> is_read) {
    const bool is_bound = bound.covers(argument);
    if (!is_bound && argument.is_compound()) {
      code.insert(code.end(), {kCompound, raw(argument.term),
                               static_cast<std::uint32_t>(argument.arguments.size())});
      Pattern compound{Pattern::Kind::kCompound, argument.term};
      for (const Pattern& inner : argument.arguments) {
        compound.arguments.push_back(abstract(inner, bound, is_read));
      }
      return compound;
    }
    const auto earlier =
        is_bound ? columns.end() : std::find(columns.begin(), columns.end(), argument);
    const auto column = static_cast<std::uint32_t>(earlier - columns.begin());
    const Code role = is_bound ? kInput : is_read(argument.variable) ? kOutput : kIgnored;
    if (column == columns.size()) {
      columns.push_back(argument);
      inputs.push_back(role == kInput);
      ignored.push_back(role == kIgnored);
    }
    code.insert(code.end(), {role, column});
    return Pattern::of_variable(column);
  }
};

const Predicate& CallTable::select(const Predicate& named, const std::vector<Pattern>& arguments) {
  const bool may_split =
      datalog_.settings.reshapes() && !named.is_body_part && modes_.is_modeless(named);
  return may_split ? cases_.select(named, arguments) : named;
}

std::optional<CallTable::Callee> CallTable::derived(const Predicate& predicate,
                                                    const std::vector<Pattern>& arguments,
                                                    const VariableSet& bound,
                                                    FunctionRef<bool(std::uint32_t)> is_read,
                                                    Span where) {
  const bool is_modeless = !predicate.is_body_part && modes_.is_modeless(predicate);
  const bool has_shape = std::any_of(
      arguments.begin(), arguments.end(),
      [&](const Pattern& argument) { return argument.is_compound() && !bound.covers(argument); });
  // Even a modeless predicate is specialised for a partly bound term, which passes on demand.
  if (!is_modeless || (has_shape && datalog_.settings.magic != Magic::kOff)) {
    const auto is_kept = [&](std::uint32_t variable) { return is_modeless || is_read(variable); };
    CallShape call;
    for (const Pattern& argument : arguments)
      call.shape.push_back(call.abstract(argument, bound, is_kept));
    std::optional<Callee> special = variant_for(predicate, std::move(call), where);
    if (special || !is_modeless) return special;
  }
  CallShape call;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const bool is_fixed = predicate.fixed && predicate.fixed->column == i;
    const auto column = static_cast<std::uint32_t>(call.columns.size());
    call.shape.push_back(is_fixed ? arguments[i] : Pattern::of_variable(column));
    if (!is_fixed) call.columns.push_back(arguments[i]);
  }
  call.inputs = call.ignored = std::vector<bool>(call.columns.size());
  return variant_for(predicate, std::move(call), where);
}

std::optional<CallTable::Callee> CallTable::variant_for(const Predicate& predicate, CallShape call,
                                                        Span where) {
  const auto arity = static_cast<std::uint32_t>(call.shape.size());
  auto& variants = variants_[&predicate];
  if (const auto found = variants.find(call.code); found != variants.end()) {
    return Callee{found->second, std::move(call.columns)};
  }
  const bool is_too_special = variants.size() >= kMaxVariants ||
                              call.code.size() > kMaxShapeWords ||
                              call.columns.size() > arity + limits::kArity;
  if (is_too_special && !call.code.empty()) return {};

  Relation relation{.arity = static_cast<std::uint32_t>(call.columns.size()),
                    .name = predicate.name,
                    .predicate = predicate.signature,
                    .auxiliary = predicate.auxiliary,
                    .where = where,
                    .inputs = std::move(call.inputs),
                    .is_body_part = predicate.is_body_part};
  if (!variants.empty()) relation.name += fmt::format("_{}", variants.size() + 1);
  if (predicate.has_facts && predicate.definitions.empty()) relation.name += "_derived";
  if (call.shape != distinct_variables(arity)) relation.shape = call.shape;
  const RelationId id = datalog_.add(std::move(relation));
  variants.emplace(std::move(call.code), id);
  undefined_.push_back({&predicate, id, std::move(call.shape), std::move(call.ignored)});
  return Callee{id, std::move(call.columns)};
}

RelationId CallTable::facts(const Predicate& predicate) {
  const auto [entry, is_new] = facts_.try_emplace(predicate.signature);
  if (is_new) {
    const bool has_rules = predicate.fixed || !predicate.definitions.empty();
    entry->second =
        datalog_.add({.role = Relation::Role::kFacts,
                      .arity = predicate.signature.arity,
                      .name = predicate.name.substr(
                                  0, predicate.fixed ? predicate.fixed->stem : std::string::npos) +
                              (has_rules ? "_facts" : ""),
                      .predicate = predicate.signature});
  }
  return entry->second;
}

RelationId CallTable::complement(RelationId negated, Span where) {
  const auto [entry, is_new] = complements_.try_emplace(negated);
  if (is_new) {
    const Relation& relation = datalog_[negated];
    entry->second = datalog_.add({.role = Relation::Role::kComplement,
                                  .arity = relation.arity,
                                  .name = "not_" + relation.name,
                                  .predicate = relation.predicate,
                                  .auxiliary = true,
                                  .where = where,
                                  .source = negated,
                                  .demand = negated});  // Until the magic-set pass makes one.
  }
  return entry->second;
}

RelationId CallTable::aggregate(RelationId solutions, std::size_t arity, Collection collection) {
  const Relation& source = datalog_[solutions];
  Relation relation{.role = Relation::Role::kAggregate,
                    .arity = static_cast<std::uint32_t>(arity),
                    .name = "fold_" + source.name,
                    .predicate = source.predicate,
                    .auxiliary = true,
                    .where = source.where,
                    .inputs = source.inputs,
                    .ordered = true,
                    .source = solutions,
                    .demand = solutions};
  relation.inputs.resize(arity);
  relation.collection = std::move(collection);
  return datalog_.add(std::move(relation));
}

std::optional<CallTable::Variant> CallTable::take_undefined() {
  if (undefined_.empty()) return {};
  Variant variant = std::move(undefined_.front());
  undefined_.pop_front();
  return variant;
}

}  // namespace oddslog
