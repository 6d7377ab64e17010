#pragma once

#include <map>
#include <string>
#include <vector>

#include "grounding/rewrite/analysis.h"
#include "grounding/rewrite/magic.h"
#include "grounding/rewrite/specialise.h"
#include "language/program/reader.h"
#include "oddslog/options.h"
#include "tasks/tcp/tcp.h"

namespace oddslog::test {

// An atom of integers, in which a negative number is a variable.
struct Call {
  std::string name;
  std::vector<int> arguments;
  bool negated = false;

  [[nodiscard]] std::string text() const {
    std::string result = name;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      result += i == 0 ? "(" : ",";
      result += (arguments[i] < 0 ? "V" : "") + std::to_string(std::abs(arguments[i]));
    }
    return arguments.empty() ? result : result + ")";
  }
};

// A program, taken as far as the evaluator.
class Rewritten {
 public:
  Rewritten(const std::string& text, const std::vector<Call>& queries,
            const std::vector<Call>& evidence, const Options& given)
      : options(given),
        context({options.timeout, options.memory, options.threads, options.interrupt}),
        query_count_(queries.size()) {
    read_program(program_, database_, "test.pl", text, context);
    std::vector<Ask> asks;
    for (const auto* calls : {&queries, &evidence}) {
      for (const Call& call : *calls) asks.push_back(ask(call));
    }
    const FactSupply supply{[&](Signature name) { return database_.find(name) != nullptr; },
                            [] { return std::vector<Signature>(); }};
    datalog = specialise(program_, terms(), supply, asks,
                         {options.magic, options.join_order, options.grounding_limit}, context);
    for (Relation& relation : datalog.relations) {
      if (relation.role != Relation::Role::kFacts) continue;
      relation.facts = &database_.table(relation.predicate);
    }
    mark_traced(datalog, {});
    datalog = apply_magic_sets(datalog, context);
    mark_traced(datalog, {.demand = options.magic == Magic::kPlain});
  }

  TermStore& terms() { return database_.terms(); }

  // Without any negation. `row` may be null if the target is ground.
  std::string atom_text(std::uint32_t number, const Term* row) {
    const Target& target = datalog.targets[number];
    std::vector<Term> bindings(target.variable_count, kNoTerm);
    for (std::size_t j = 0; j < target.columns.size() && row != nullptr; ++j) {
      match(terms(), target.columns[j], row[j], bindings);
    }
    Call call{std::string(terms().text(target.predicate.name))};
    for (const Pattern& argument : target.arguments) {
      call.arguments.push_back(small_integer_value(instantiate(terms(), argument, bindings)));
    }
    return call.text();
  }

  // By the text of the atom.
  std::map<std::string, Estimate> solve() {
    Materialisation model(datalog);
    const TcpSettings settings{{options.method == Method::kTcpNaive, options.depth},
                               options.knowledge.value_or(Knowledge::kSdd)};
    result = run_tcp(model, terms(), query_count_, settings, context);
    std::map<std::string, Estimate> answers;
    for (std::size_t i = 0; i < result.answers.size(); ++i) {
      const auto [number, atom] = result.answers[i];
      const Term* row =
          atom.row == kNoRow ? nullptr : model[atom.relation].tuples().cells(atom.row);
      answers[atom_text(number, row)] = result.estimates[i];
    }
    return answers;
  }

  Options options;
  Context context;
  Datalog datalog;
  TcpResult result;

 private:
  Ask ask(const Call& call) {
    Ask made{{terms().atom(call.name), static_cast<std::uint32_t>(call.arguments.size())}};
    for (const int argument : call.arguments) {
      made.arguments.push_back(argument < 0 ? Pattern::of_variable(made.variable_count++)
                                            : Pattern::of_constant(small_integer(argument)));
    }
    made.negated = call.negated;
    return made;
  }

  Program program_;
  Database database_;
  std::size_t query_count_;
};

}  // namespace oddslog::test
