#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "oddslog/error.h"

// Values as bytes, for another process. A message begins with the number of its format, which must
// change with the layout, and reads differently under another byte order. The two classes have the
// same members, so that one function template can describe a layout for both.
namespace oddslog {

class MessageWriter {
 public:
  explicit MessageWriter(std::uint64_t format) { value(format); }

  template <typename T>
  void value(const T& item) {
    static_assert(std::is_trivially_copyable_v<T>);
    bytes.append(reinterpret_cast<const char*>(&item), sizeof item);
  }
  template <typename Array, typename Transfer>
  void array(const Array& items, const Transfer& transfer) {
    value(std::uint64_t{items.size()});
    for (const auto& item : items) transfer(item);
  }
  template <typename Array>
  void array(const Array& items) {
    static_assert(std::is_trivially_copyable_v<std::remove_reference_t<decltype(*items.data())>>);
    value(std::uint64_t{items.size()});
    bytes.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof *items.data());
  }

  std::string bytes;
};

class MessageReader {
 public:
  // `fault` is thrown, as an Error of kind kUsage, for another format or too few bytes.
  MessageReader(std::string_view bytes, std::uint64_t format, Diagnostic fault)
      : bytes_(bytes), fault_(std::move(fault)) {
    require(take<std::uint64_t>() == format);
  }

  void require(bool condition) const {
    if (!condition) throw Error(ErrorKind::kUsage, fault_);
  }

  template <typename T>
  void value(T& item) {
    require(bytes_.size() >= sizeof item);
    std::memcpy(&item, bytes_.data(), sizeof item);
    bytes_.remove_prefix(sizeof item);
  }
  template <typename T>
  T take() {
    T item{};
    value(item);
    return item;
  }
  template <typename Array, typename Transfer>
  void array(Array& items, const Transfer& transfer) {
    const auto size = take<std::uint64_t>();
    require(size <= bytes_.size());
    items.resize(size, {});
    for (auto& item : items) transfer(item);
  }
  template <typename Array>
  void array(Array& items) {
    const auto size = take<std::uint64_t>();
    require(size <= bytes_.size() / sizeof *items.data());
    items.resize(size, {});
    bytes_.remove_prefix(
        bytes_.copy(reinterpret_cast<char*>(items.data()), size * sizeof *items.data()));
  }

 private:
  std::string_view bytes_;
  Diagnostic fault_;
};

}  // namespace oddslog
