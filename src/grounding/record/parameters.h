#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/budget.h"
#include "base/function_ref.h"
#include "grounding/bottom_up/draws.h"
#include "problem/lineage/lineage.h"
#include "problem/lineage/provenance.h"
#include "store/facts/fact_table.h"

// The choices and parameters of a Provenance, for both grounders.
namespace oddslog {

// Adds the next choice, which is a row of a table.
void describe_fact(std::string text, const FactTable& facts, Row row, Provenance& provenance);

// For the first draw of a group, its choice in the lineage, if it has one.
using ChoiceOf = FunctionRef<std::optional<ChoiceId>(std::uint32_t)>;

// Fills in the choices that are draws, for which there is room already.
void describe_draws(const Draws& draws, ChoiceOf choice_of, TermStore& terms, const Budget& budget,
                    Provenance& provenance);

// Puts the parameters in the order of their files and lines. Call it last.
void sort_parameters(Provenance& provenance);

}  // namespace oddslog
