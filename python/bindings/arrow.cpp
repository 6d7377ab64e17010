// Reads Arrow's C data interface and C stream interface, which are meant to need no library.

#include "bindings/arrow.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstring>
#include <string_view>
#include <utility>

#include "bindings/columns.h"

namespace oddslog::python {
namespace {

// The interface fixes these three layouts.
struct ArrowSchema {
  const char* format;
  const char* name;
  const char* metadata;
  std::int64_t flags;
  std::int64_t n_children;
  ArrowSchema** children;
  ArrowSchema* dictionary;
  void (*release)(ArrowSchema*);
  void* private_data;
};

struct ArrowArray {
  std::int64_t length;
  std::int64_t null_count;
  std::int64_t offset;
  std::int64_t n_buffers;
  std::int64_t n_children;
  const void** buffers;
  ArrowArray** children;
  ArrowArray* dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

struct ArrowStream {
  int (*get_schema)(ArrowStream*, ArrowSchema*);
  int (*get_next)(ArrowStream*, ArrowArray*);
  const char* (*get_last_error)(ArrowStream*);
  void (*release)(ArrowStream*);
  void* private_data;
};

template <typename Struct>
struct Released : Struct {
  Released() : Struct{} {}
  Released(const Released&) = delete;
  Released& operator=(const Released&) = delete;
  ~Released() {
    if (this->release != nullptr) this->release(this);
  }
};

template <typename Struct>
Struct& in_capsule(nb::handle capsule, const char* name) {
  void* pointer = PyCapsule_GetPointer(capsule.ptr(), name);
  if (pointer == nullptr) throw nb::python_error();
  return *static_cast<Struct*>(pointer);
}

template <typename T>
T item(const ArrowArray& array, std::int64_t at) {
  T value;
  std::memcpy(&value, static_cast<const char*>(array.buffers[1]) + at * sizeof(T), sizeof(T));
  return value;
}

bool bit(const void* bits, std::int64_t at) {
  return (static_cast<const std::uint8_t*>(bits)[at / 8] >> at % 8 & 1) != 0;
}

bool is_null(const ArrowArray& array, std::int64_t at) {
  return array.n_buffers == 0 ||
         (array.null_count != 0 && array.buffers[0] != nullptr && !bit(array.buffers[0], at));
}

// An unsigned one of 64 bits may come out negative.
std::int64_t integer_at(char format, const ArrowArray& array, std::int64_t at) {
  switch (format) {
    case 'c':
      return item<std::uint8_t>(array, at) - (bit(array.buffers[1], 8 * at + 7) ? 256 : 0);
    case 'C':
      return item<std::uint8_t>(array, at);
    case 's':
      return item<std::int16_t>(array, at);
    case 'S':
      return item<std::uint16_t>(array, at);
    case 'i':
      return item<std::int32_t>(array, at);
    case 'I':
      return item<std::uint32_t>(array, at);
    default:
      return item<std::int64_t>(array, at);
  }
}

template <typename Offset>
std::string_view text_at(const ArrowArray& array, std::int64_t at) {
  const char* bytes = static_cast<const char*>(array.buffers[2]);
  return {bytes + item<Offset>(array, at), bytes + item<Offset>(array, at + 1)};
}

std::string_view viewed_text_at(const ArrowArray& array, std::int64_t at) {
  constexpr std::uint32_t kLongestInline = 12;
  const auto [size, start, buffer, offset] = item<std::array<std::uint32_t, 4>>(array, at);
  return {size <= kLongestInline ? static_cast<const char*>(array.buffers[1]) + 16 * at + 4
                                 : static_cast<const char*>(array.buffers[2 + buffer]) + offset,
          size};
}

double parsed(const std::string& text) {
  double value = NAN;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

// The shortest decimal that rounds to it, as NumPy prints it.
double half_at(const ArrowArray& array, std::int64_t at) {
  const unsigned bits = item<std::uint16_t>(array, at);
  const int exponent = static_cast<int>(bits >> 10 & 31);
  if (exponent == 31) return NAN;
  const double step = std::ldexp(1, std::max(exponent, 1) - 25);
  const double value =
      (bits >> 15 != 0 ? -step : step) * ((bits & 1023) + (exponent > 0 ? 1024 : 0));
  for (int digits = 1;; ++digits) {
    const double rounded = parsed(fmt::format("{:.{}g}", value, digits));
    if (std::abs(rounded - value) < step / 2) return rounded;
  }
}

// `format` is `d:PRECISION,SCALE`, perhaps with `,BITS`.
double decimal_at(std::string_view format, const ArrowArray& array, std::int64_t at) {
  const std::string_view scale = format.substr(format.find(',') + 1);
  const __int128_t digits = scale.ends_with(",32")   ? item<std::int32_t>(array, at)
                            : scale.ends_with(",64") ? item<std::int64_t>(array, at)
                                                     : item<__int128_t>(array, at);
  return parsed(fmt::format("{}e{}", digits, -std::stoi(std::string(scale))));
}

// As Python's isoformat() writes it; but midnight without a time zone is only its date.
std::string iso_text_at(std::string_view format, const ArrowArray& array, std::int64_t at) {
  namespace chrono = std::chrono;
  const bool is_narrow = format == "tdD" || format == "tts" || format == "ttm";
  const std::int64_t count = integer_at(is_narrow ? 'i' : 'l', array, at);
  constexpr std::int64_t kDay = 86'400'000'000'000;
  constexpr std::array<std::int64_t, 5> kNanoseconds = {kDay, 1'000'000'000, 1'000'000, 1000, 1};
  const std::int64_t unit = kNanoseconds.at(std::string_view("Dsmun").find(format[2]));
  const std::int64_t within_day = (count % (kDay / unit) + kDay / unit) % (kDay / unit);
  const chrono::year_month_day day{
      chrono::sys_days(chrono::days((count - within_day) / (kDay / unit)))};
  const chrono::hh_mm_ss clock{chrono::nanoseconds(within_day * unit)};
  std::string time = fmt::format("{:02}:{:02}:{:02}", clock.hours().count(),
                                 clock.minutes().count(), clock.seconds().count());
  if (const auto rest = clock.subseconds().count(); rest != 0) {
    time += rest % 1000 == 0 ? fmt::format(".{:06}", rest / 1000) : fmt::format(".{:09}", rest);
  }
  if (format[1] == 't') return time;
  const bool has_zone = format.size() > 4;
  std::string text =
      fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()),
                  static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
  if (has_zone || within_day != 0) text += 'T' + time + (has_zone ? "+00:00" : "");
  return text;
}

class ArrowColumn {
 public:
  ArrowColumn(const std::string& table, std::string name, const ArrowSchema& schema)
      : table_(&table),
        index_format_(schema.dictionary != nullptr ? schema.format[0] : '\0'),
        format_((schema.dictionary != nullptr ? *schema.dictionary : schema).format),
        column_{std::move(name)} {
    const auto is_one_of = [&](std::string_view letters) {
      return format_.size() == 1 && letters.find(format_[0]) != letters.npos;
    };
    const auto begins = [&](const char* start) { return format_.starts_with(start); };
    if (is_one_of("cCsSiIln")) {
      column_.values.emplace<std::vector<std::int64_t>>();
    } else if (is_one_of("efg") || (begins("d:") && !format_.ends_with(",256"))) {
      column_.values.emplace<std::vector<double>>();
    } else if (is_one_of("buU") || format_ == "vu" || begins("td") || begins("ts") ||
               begins("tt")) {
      column_.values.emplace<PackedTexts>();
    } else if (format_ != "L") {
      fail_in_column(table, column_.name, 0, "is of the Arrow type " + format_,
                     "convert it to text or a number, or leave the column out");
    }
  }

  // `parent` is the struct that it is a field of, if any.
  void append(const ArrowArray& array, const ArrowArray* parent) {
    const std::int64_t start = parent != nullptr ? parent->offset : 0;
    const std::int64_t end = start + (parent != nullptr ? parent->length : array.length);
    const ArrowArray& values = index_format_ != 0 ? *array.dictionary : array;
    for (std::int64_t i = start; i < end; ++i, ++rows_) {
      std::int64_t at = array.offset + i;
      const bool is_given = (parent == nullptr || !is_null(*parent, i)) && !is_null(array, at);
      if (is_given && index_format_ != 0) at = values.offset + integer_at(index_format_, array, at);
      if (!is_given || is_null(values, at))
        fail_in_column(*table_, column_.name, rows_, "is missing");
      std::visit([&](auto& out) { push(out, values, at); }, column_.values);
    }
  }

  FactColumn take() { return std::move(column_); }

 private:
  void push(std::vector<std::int64_t>& out, const ArrowArray& array, std::int64_t at) const {
    out.push_back(integer_at(format_[0], array, at));
  }

  void push(std::vector<Value>& out, const ArrowArray& array, std::int64_t at) {
    const auto value = item<std::uint64_t>(array, at);
    if (value <= INT64_MAX) return out.push_back(static_cast<std::int64_t>(value));
    column_.big_integers.push_back(rows_);
    out.emplace_back(std::to_string(value));
  }

  // Through text, a float32 that prints as 0.1 becomes the program's 0.1.
  void push(std::vector<double>& out, const ArrowArray& array, std::int64_t at) const {
    out.push_back(format_[0] == 'g'   ? item<double>(array, at)
                  : format_[0] == 'f' ? parsed(fmt::format("{}", item<float>(array, at)))
                  : format_[0] == 'e' ? half_at(array, at)
                                      : decimal_at(format_, array, at));
  }

  void push(PackedTexts& out, const ArrowArray& array, std::int64_t at) const {
    switch (format_[0]) {
      case 'u':
        return out.push_back(text_at<std::int32_t>(array, at));
      case 'U':
        return out.push_back(text_at<std::int64_t>(array, at));
      case 'v':
        return out.push_back(viewed_text_at(array, at));
      case 'b':
        return out.push_back(bit(array.buffers[1], at) ? "true" : "false");
      default:
        return out.push_back(iso_text_at(format_, array, at));
    }
  }

  const std::string* table_;
  char index_format_;  // 0 without a dictionary.
  std::string format_;
  FactColumn column_;
  std::size_t rows_ = 0;
};

class ArrowTable {
 public:
  ArrowTable(const std::string& table, const std::string& name, const ArrowSchema& schema)
      : is_struct_(name.empty() && std::string_view(schema.format) == "+s") {
    if (!is_struct_) columns_.emplace_back(table, name.empty() ? "1" : name, schema);
    for (std::int64_t i = 0; is_struct_ && i < schema.n_children; ++i) {
      const ArrowSchema& field = *schema.children[i];
      columns_.emplace_back(table, field.name != nullptr ? field.name : "", field);
    }
  }

  void append(const ArrowArray& batch) {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      columns_[i].append(is_struct_ ? *batch.children[i] : batch, is_struct_ ? &batch : nullptr);
    }
  }

  std::vector<FactColumn> take() {
    std::vector<FactColumn> all;
    all.reserve(columns_.size());
    for (ArrowColumn& column : columns_) all.push_back(column.take());
    return all;
  }

 private:
  bool is_struct_;
  std::vector<ArrowColumn> columns_;
};

}  // namespace

std::vector<FactColumn> arrow_columns(const std::string& table, const std::string& name,
                                      nb::handle data) {
  if (!nb::hasattr(data, "__arrow_c_stream__")) {
    const nb::object capsules = data.attr("__arrow_c_array__")();
    ArrowTable columns(table, name, in_capsule<ArrowSchema>(capsules[0], "arrow_schema"));
    columns.append(in_capsule<ArrowArray>(capsules[1], "arrow_array"));
    return columns.take();
  }
  const nb::object capsule = data.attr("__arrow_c_stream__")();
  auto& stream = in_capsule<ArrowStream>(capsule, "arrow_array_stream");
  const auto fetch = [&](const auto& get, auto* out) {
    const nb::gil_scoped_release released;  // The producer may run Python on threads of its own.
    if (get(&stream, out) == 0) return;
    const char* reason = stream.get_last_error(&stream);
    throw Error(
        ErrorKind::kInput,
        {fmt::format("the Arrow stream failed: {}", reason != nullptr ? reason : ""), {table}});
  };
  Released<ArrowSchema> schema;
  fetch(stream.get_schema, &schema);
  ArrowTable columns(table, name, schema);
  while (true) {
    Released<ArrowArray> batch;
    fetch(stream.get_next, &batch);
    if (batch.release == nullptr) return columns.take();
    columns.append(batch);
  }
}

}  // namespace oddslog::python
