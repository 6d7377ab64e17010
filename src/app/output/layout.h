#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "app/output/answer_table.h"

namespace oddslog {

// Each layout has a head, rows and a tail. Rows are written from several threads.
class Layout {
 public:
  explicit Layout(const AnswerTable& table)
      : table_(table), answers_(table.answers), estimates_(table.solution.estimates) {}
  virtual ~Layout() = default;

  [[nodiscard]] virtual std::string head() const { return {}; }
  virtual void write_row(std::string& out, std::size_t row) const = 0;
  [[nodiscard]] virtual std::string tail() const { return {}; }

 protected:
  const AnswerTable& table_;
  const AnswerList& answers_;
  const Buffer<Estimate>& estimates_;
};

std::unique_ptr<Layout> make_layout(const AnswerTable& table, Format format);

}  // namespace oddslog
