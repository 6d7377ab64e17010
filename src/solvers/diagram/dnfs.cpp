#include "solvers/diagram/dnfs.h"

#include <algorithm>

namespace oddslog {

void Dnfs::add_term(std::span<const Node> factors) {
  if (std::find(factors.begin(), factors.end(), Node::kFalse) != factors.end()) return;
  for (const Node factor : factors) {
    if (factor != Node::kTrue) factors_.push_back(factor);
  }
  first_factor_.push_back(static_cast<std::uint32_t>(factors_.size()));
}

void Dnfs::clear() {
  first_term_.truncate(1);
  first_factor_.truncate(1);
  factors_.clear();
}

Node Dnfs::compute(std::size_t dnf, Diagrams& diagrams) {
  diagrams.budget().check();
  products_.clear();
  for (std::uint32_t i = terms_begin(dnf); i < terms_end(dnf); ++i) {
    operands_.clear();
    operands_.append(term(i));
    products_.push_back(diagrams.conjoin_all(operands_));
  }
  return diagrams.disjoin_all(products_);
}

}  // namespace oddslog
