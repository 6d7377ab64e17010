#include "bindings/columns.h"

#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include "bindings/arrow.h"

namespace oddslog::python {
namespace {

template <typename Number>
bool copy_array(nb::handle values, FactColumn& column) {
  nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu> array;
  if (!nb::try_cast(values, array, false)) return false;
  column.values = std::vector<Number>(array.data(), array.data() + array.size());
  return true;
}

class CellReader {
 public:
  CellReader(const std::string& table, const std::string& column)
      : table_(table), column_(column) {}

  [[nodiscard]] std::string_view text(nb::handle cell, std::size_t row) const {
    Py_ssize_t size = 0;
    const char* bytes = PyUnicode_AsUTF8AndSize(cell.ptr(), &size);
    if (bytes == nullptr) fail(row, "is not valid Unicode");
    return {bytes, static_cast<std::size_t>(size)};
  }

  Value value(nb::handle cell, std::size_t row) {
    PyObject* object = cell.ptr();
    if (PyUnicode_Check(object)) return std::string(text(cell, row));
    if (PyFloat_Check(object)) return PyFloat_AsDouble(object);
    if (PyBool_Check(object)) return object == Py_True ? "true" : "false";
    if (PyLong_Check(object)) {
      int overflow = 0;
      const std::int64_t integer = PyLong_AsLongLongAndOverflow(object, &overflow);
      if (overflow == 0) return integer;
      big_integers.push_back(row);
      // By way of Decimal, since str() limits the digits that it writes.
      return nb::str(nb::module_::import_("decimal").attr("Decimal")(cell)).c_str();
    }
    const nb::object plain = plain_value_(cell);
    if (plain.is_none()) fail(row, "is missing");
    if (!plain.is(cell)) return value(plain, row);
    const auto type = nb::cast<std::string>(nb::type_name(cell.type()));
    fail(row, "is of type " + type, "convert it to str, int or float");
  }

  std::vector<std::size_t> big_integers;  // The rows that `value` has given as digits.

 private:
  [[noreturn]] void fail(std::size_t row, const std::string& fault, const char* hint = "") const {
    PyErr_Clear();
    fail_in_column(table_, column_, row, fault, hint);
  }

  const std::string& table_;
  const std::string& column_;
  nb::object plain_value_ = package_class("frames", "plain_value");
};

FactColumn to_column(const std::string& table, const std::string& name, nb::handle values) {
  if (nb::isinstance<FactColumn>(values)) return std::move(nb::cast<FactColumn&>(values));
  if (nb::hasattr(values, "__arrow_c_stream__") || nb::hasattr(values, "__arrow_c_array__")) {
    return std::move(arrow_columns(table, name, values).at(0));
  }
  FactColumn column{.name = name};
  if (!nb::isinstance<nb::tuple>(values) &&
      (copy_array<std::int64_t>(values, column) || copy_array<double>(values, column))) {
    return column;
  }
  const nb::tuple cells(values);
  CellReader reader(table, name);
  bool all_text = true;
  for (const nb::handle cell : cells) all_text = all_text && PyUnicode_Check(cell.ptr());
  if (all_text) {
    auto& texts = column.values.emplace<PackedTexts>();
    for (const nb::handle cell : cells)
      texts.push_back(reader.text(cell, texts.offsets.size() - 1));
  } else {
    auto& mixed = column.values.emplace<std::vector<Value>>();
    mixed.reserve(cells.size());
    for (const nb::handle cell : cells) mixed.push_back(reader.value(cell, mixed.size()));
    column.big_integers = std::move(reader.big_integers);
  }
  return column;
}

}  // namespace

std::vector<FactColumn> to_columns(const std::string& table, const GivenColumns& given) {
  std::vector<FactColumn> columns;
  columns.reserve(given.size());
  for (const auto& [name, values] : given) columns.push_back(to_column(table, name, values));
  return columns;
}

void fail_in_column(const std::string& table, const std::string& column, std::size_t row,
                    const std::string& fault, const char* hint) {
  throw Error(ErrorKind::kInput,
              {"the value in column " + column + ' ' + fault, Location{table, row + 1}, {}, hint});
}

}  // namespace oddslog::python
