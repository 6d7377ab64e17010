#include "app/output/layout.h"

#include <algorithm>

#include "app/output/cells.h"
#include "app/output/numbers.h"
#include "base/utf8.h"

namespace oddslog {

namespace {

const char* kind_name(const Estimate& estimate) { return estimate.exact ? "exact" : "bounded"; }

// The probability and both bounds, each after its label. Most answers are exact, and printing a
// double is most of the work, so it is done once.
void write_bounds(std::string& out, const Estimate& estimate, std::string_view before_probability,
                  std::string_view before_lower, std::string_view before_upper) {
  out += before_probability;
  const std::size_t start = out.size();
  write_shortest(out, estimate.probability);
  const std::size_t size = out.size() - start;
  for (const auto& [label, bound] :
       {std::pair(before_lower, estimate.lower), std::pair(before_upper, estimate.upper)}) {
    out += label;
    if (bound == estimate.probability) {
      out.append(out, start, size);
    } else {
      write_shortest(out, bound);
    }
  }
}

// ProbLog's: atoms are aligned right, and numbers padded to ten characters.
class TextLayout : public Layout {
 public:
  explicit TextLayout(const AnswerTable& table) : Layout(table) {
    constexpr std::size_t kWidestAligned = 200;  // One huge atom must not pad all the others.
    for (std::size_t row = 0; row < answers_.size(); ++row) {
      if (answers_.text(row).size() <= width_) continue;
      const std::size_t width = count_characters(answers_.text(row));
      if (width <= kWidestAligned) width_ = std::max(width_, width);
    }
  }

  void write_row(std::string& out, std::size_t row) const override {
    constexpr std::size_t kNumberWidth = 10;
    out.append(width_ - std::min(width_, count_characters(answers_.text(row))), ' ');
    out += answers_.text(row);
    out += ":\t";
    const std::size_t padded_end = out.size() + kNumberWidth;
    table_.write_estimate(out, estimates_[row]);
    if (out.size() < padded_end) out.resize(padded_end, ' ');
    out += '\n';
  }

 private:
  std::size_t width_ = 0;
};

class PrologLayout : public Layout {
 public:
  using Layout::Layout;

  void write_row(std::string& out, std::size_t row) const override {
    const Estimate& estimate = estimates_[row];
    out += "problog_result(";
    out += answers_.text(row);
    if (estimate.exact) {
      out += ", ";
      write_shortest(out, estimate.probability);
    } else if (table_.prefers_sampled && is_sampled(estimate)) {
      const Estimate sampled{estimate.probability, estimate.sampled_low, estimate.sampled_high};
      const bool is_chain = estimate.basis == Basis::kChain;
      write_bounds(out, sampled, is_chain ? ", chain(" : ", sampled(", ", ", ", ");
      if (!is_chain) write_shortest(out += ", ", table_.confidence);
      out += ')';
    } else {
      write_bounds(out, estimate, ", bounded(", ", ", ", ");
      out += ')';
    }
    out += ").\n";
  }
};

class JsonLayout : public Layout {
 public:
  using Layout::Layout;

  [[nodiscard]] std::string head() const override { return R"({"answers": [)"; }

  void write_row(std::string& out, std::size_t row) const override {
    const Estimate& estimate = estimates_[row];
    out += row == 0 ? "\n  {\"atom\": " : ",\n  {\"atom\": ";
    write_json_string(out, answers_.text(row));
    write_bounds(out, estimate, R"(, "probability": )", R"(, "lower": )", R"(, "upper": )");
    out += R"(, "kind": ")";
    out += kind_name(estimate);
    if (!estimate.exact) (out += R"(", "estimate": ")") += basis_name(estimate.basis);
    out += '"';
    if (is_sampled(estimate)) {
      out += R"(, "sampled": {"worlds": )" + std::to_string(estimate.worlds);
      const Estimate sampled{table_.confidence, estimate.sampled_low, estimate.sampled_high};
      write_bounds(out, sampled, R"(, "confidence": )", R"(, "low": )", R"(, "high": )");
      out += '}';
    }
    out += '}';
  }

  [[nodiscard]] std::string tail() const override {
    return std::string("],\n \"complete\": ") + (table_.solution.complete ? "true" : "false") +
           "}\n";
  }
};

class DelimitedLayout : public Layout {
 public:
  DelimitedLayout(const AnswerTable& table, char separator) : Layout(table), separator_(separator) {
    for (const AnswerList::Entry& entry : answers_.entries) {
      arity_ = std::max(arity_, entry.predicate.arity);
    }
  }

  [[nodiscard]] std::string head() const override {
    std::string names = "predicate";
    for (std::uint32_t i = 1; i <= arity_; ++i) names += ",arg" + std::to_string(i);
    names += ",probability,lower,upper,kind,sampled_low,sampled_high\n";
    std::ranges::replace(names, ',', separator_);
    return names;
  }

  void write_row(std::string& out, std::size_t row) const override {
    const AnswerList::Entry& entry = answers_.entries[row];
    write_cell(out, table_.terms, entry.predicate.name, separator_, entry.negated ? "\\+" : "");
    for (const Term argument : answers_.arguments(row)) {
      out += separator_;
      write_cell(out, table_.terms, argument, separator_);
    }
    out.append(arity_ - entry.predicate.arity, separator_);

    const Estimate& estimate = estimates_[row];
    const std::string_view gap(&separator_, 1);
    write_bounds(out, estimate, gap, gap, gap);
    out += gap;
    out += kind_name(estimate);
    for (const double end : {estimate.sampled_low, estimate.sampled_high}) {
      out += gap;
      if (is_sampled(estimate)) write_shortest(out, end);
    }
    out += '\n';
  }

 private:
  char separator_;
  std::uint32_t arity_ = 0;
};

}  // namespace

std::unique_ptr<Layout> make_layout(const AnswerTable& table, Format format) {
  if (format == Format::kText) return std::make_unique<TextLayout>(table);
  if (format == Format::kProlog) return std::make_unique<PrologLayout>(table);
  if (format == Format::kJson) return std::make_unique<JsonLayout>(table);
  return std::make_unique<DelimitedLayout>(table, format == Format::kCsv ? ',' : '\t');
}

}  // namespace oddslog
