#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "base/ascii.h"
#include "tasks/explain/explain.h"

namespace oddslog {
namespace {

std::string place_text(const Location& where) {
  return where.line == 0 ? where.file : fmt::format("{}:{}", where.file, where.line);
}

// Left and right columns, the second aligned as a comment.
class Listing {
 public:
  void add(std::string left, std::string right) {
    constexpr std::size_t kWidestColumn = 60;
    if (left.size() <= kWidestColumn) width_ = std::max(width_, left.size());
    rows_.emplace_back(std::move(left), std::move(right));
  }

  void write(std::string& out) const {
    for (const auto& [left, right] : rows_) {
      out += right.empty() ? left + "\n" : fmt::format("{:<{}}  % {}\n", left, width_, right);
    }
  }

 private:
  std::size_t width_ = 0;
  std::vector<std::pair<std::string, std::string>> rows_;
};

void add_step(const ProofStep& step, Listing& listing) {
  // Deeper steps show their depth as a number: indenting them all would take quadratic space.
  constexpr std::uint32_t kDeepestIndent = 24;
  std::string left(4 + 2 * std::min(step.depth, kDeepestIndent), ' ');
  if (step.depth > kDeepestIndent) left += fmt::format("[{}] ", step.depth);
  std::string right = place_text(step.where);
  if (step.kind == ProofStep::Kind::kChoice) {
    return listing.add(left + fmt::format("{:.8g}::(this clause applies)", step.probability), {});
  }
  if (step.kind == ProofStep::Kind::kFact || step.probability < 1) {
    left += fmt::format("{:.8g}::", step.probability);
  }
  if (step.kind == ProofStep::Kind::kRepeated) right = "see above";
  if (step.kind == ProofStep::Kind::kAlways) right = "certain";
  if (step.kind == ProofStep::Kind::kDerived && !step.source_line.empty()) {
    right += fmt::format(": {}", trim_blanks(step.source_line));
  }
  listing.add(left + step.text, std::move(right));
}

void write_proofs(const QueryExplanation& explanation, std::string& out) {
  std::size_t number = 0;
  for (const Proof& proof : explanation.proofs) {
    out += fmt::format("  proof {}, probability {}{:.8g}\n", ++number,
                       proof.assumes_negation ? "at most " : "", proof.probability);
    Listing listing;
    for (const ProofStep& step : proof.steps) add_step(step, listing);
    listing.write(out);
  }
  if (!explanation.proofs_are_best) {
    out += "  the search was cut short: more probable proofs may exist\n";
  }
}

void write_sensitivities(const QueryExplanation& explanation, std::string& out) {
  const bool exact = explanation.sensitivities_are_exact;
  if (explanation.sensitivities.empty()) {
    if (!exact) out += "  exact derivatives are too costly, and sampling found none\n";
    return;
  }
  out += fmt::format("  most sensitive to ({}derivatives by each probability)\n",
                     exact ? "" : "sampled ");
  Listing listing;
  for (const Sensitivity& one : explanation.sensitivities) {
    const std::string derivative =
        exact ? fmt::format("{:+.6g}", one.derivative) : fmt::format("~{:+.2g}", one.derivative);
    listing.add(fmt::format("    {:<12} {:.8g}::{}", derivative, one.probability, one.text),
                place_text(one.where));
  }
  listing.write(out);
}

}  // namespace

std::string explanation_text(const QueryExplanation& explanation) {
  std::string out;
  write_proofs(explanation, out);
  write_sensitivities(explanation, out);
  return out;
}

}  // namespace oddslog
