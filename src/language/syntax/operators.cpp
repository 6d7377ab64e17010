#include "language/syntax/operators.h"

#include <array>

namespace oddslog {
namespace {

using enum Operator::Type;

constexpr Operator kOperators[] = {
    {":-", 1200, kXfx, 1200},
    {"?-", 0, kXfx, 1200},
    {"<-", 1200},
    {"-->", 1200},
    {";", 1100, kXfy},
    {"|", 1100, kXfy},
    {"->", 1050, kXfy},
    {"*->", 1050, kXfy},
    {",", kCommaPriority, kXfy},
    {"&", 1000, kXfy},
    {"::", 975},
    {"~", 975, kXfx, 900},
    {"\\+", 0, kXfx, 900},
    {"not", 0, kXfx, 900},
    {"=", 700},
    {"\\=", 700},
    {"==", 700},
    {"\\==", 700},
    {"=@=", 700},
    {"\\=@=", 700},
    {"@<", 700},
    {"@=<", 700},
    {"@>", 700},
    {"@>=", 700},
    {"=..", 700},
    {"is", 700},
    {"=:=", 700},
    {"=\\=", 700},
    {"<", 700},
    {">", 700},
    {"=<", 700},
    {">=", 700},
    {"~=", 700},
    {"=>", 700, kYfx},
    {"as", 700},
    {":", 600, kXfy},
    {"+", 500, kYfx, kSignPriority},
    {"-", 500, kYfx, kSignPriority},
    {"/\\", 500, kYfx},
    {"\\/", 500, kYfx},
    {"xor", 500, kYfx},
    {"><", 500, kYfx},
    {"#", 500, kYfx},
    {"*", kProductPriority, kYfx},
    {"/", kProductPriority, kYfx},
    {"//", kProductPriority, kYfx},
    {"mod", kProductPriority, kYfx},
    {"rem", kProductPriority, kYfx},
    {"div", kProductPriority, kYfx},
    {"rdiv", kProductPriority, kYfx},
    {"<<", kProductPriority, kYfx},
    {">>", kProductPriority, kYfx},
    {"^", kProductPriority, kXfy},
    {"**", 200},
    {"\\", 0, kXfx, kSignPriority},
    // Not ProbLog's: the literals of RDF, "chat"@fr and "v"^^ex:type.
    {"@", 100},
    {"^^", 100},
    // No operator, but one token, so that the error can name it.
    {"<="},
};

}  // namespace

const Operator* find_operator(std::string_view name) {
  static constexpr auto kBeginsOne = [] {
    std::array<bool, 256> begins{};
    for (const Operator& entry : kOperators)
      begins[static_cast<unsigned char>(entry.name[0])] = true;
    return begins;
  }();
  if (name.empty() || name.size() > 4 || !kBeginsOne[static_cast<unsigned char>(name[0])])
    return nullptr;
  for (const Operator& entry : kOperators) {
    if (entry.name.front() == name.front() && entry.name == name) return &entry;
  }
  return nullptr;
}

const Operator* leading_operator(std::string_view symbols) {
  for (symbols = symbols.substr(0, 4); !symbols.empty(); symbols.remove_suffix(1)) {
    if (const Operator* found = find_operator(symbols)) return found;
  }
  return nullptr;
}

}  // namespace oddslog
