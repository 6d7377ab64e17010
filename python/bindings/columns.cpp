#include "bindings/columns.h"

#include <nanobind/ndarray.h>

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
    const std::string type = Py_TYPE(object)->tp_name;
    if (cell.is_none() || type.ends_with("NAType")) fail(row, "is missing");
    // Through text, a float32 that prints as 0.1 becomes the program's 0.1.
    if (type == "numpy.float32" || type == "numpy.float16")
      return nb::cast<double>(nb::float_(nb::str(cell)));
    if (type.starts_with("numpy.int") || type.starts_with("numpy.uint") ||
        type.starts_with("numpy.bool") || type.ends_with("longlong")) {
      return value(cell.attr("item")(), row);
    }
    if (type == "decimal.Decimal" || type == "Fraction") {
      return nb::cast<double>(nb::float_(cell));
    }
    fail(row, "is of type " + type, "convert it to str, int or float");
  }

  std::vector<std::size_t> big_integers;  // The rows that `value` has given as digits.

 private:
  [[noreturn]] void fail(std::size_t row, const std::string& fault, const char* hint = "") const {
    PyErr_Clear();
    throw Error(ErrorKind::kInput,
                {"the value in column " + column_ + ' ' + fault, {table_, row + 1}, {}, hint});
  }

  const std::string& table_;
  const std::string& column_;
};

}  // namespace

FactColumn to_column(const std::string& table, const std::string& name, nb::handle values) {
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

}  // namespace oddslog::python
