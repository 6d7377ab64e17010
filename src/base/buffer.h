#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstring>
#include <span>
#include <type_traits>
#include <utility>

namespace oddslog {

namespace pages {
// Large blocks are mapped with huge pages and grow in place, so growth neither copies nor
// doubles the memory in use. `resize` sets `new_bytes` to at least `needed_bytes`, or throws
// std::bad_alloc.
void* resize(void* block, std::size_t old_bytes, std::size_t needed_bytes, std::size_t& new_bytes);
void release(void* block, std::size_t bytes) noexcept;
}  // namespace pages

// A vector of plain values for arrays that may be as large as the data.
template <typename T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(std::size_t size, T value) { resize(size, value); }
  Buffer(const Buffer& other) { append(other); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  // Not one operator that takes a value: Clang 14 would let an owner's copy count as noexcept.
  Buffer& operator=(const Buffer& other) {
    if (this != &other) Buffer(other).swap(*this);
    return *this;
  }
  Buffer& operator=(Buffer&& other) noexcept {
    Buffer(std::move(other)).swap(*this);
    return *this;
  }
  ~Buffer() { pages::release(data_, bytes_); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t capacity() const { return bytes_ / sizeof(T); }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) {
    assert(i < size_ && "index out of range");
    return data_[i];
  }
  const T& operator[](std::size_t i) const {
    assert(i < size_ && "index out of range");
    return data_[i];
  }
  T& back() { return (*this)[size_ - 1]; }
  [[nodiscard]] const T& back() const { return (*this)[size_ - 1]; }

  void reserve(std::size_t capacity) {
    if (capacity * sizeof(T) <= bytes_) return;
    std::size_t bytes = 0;
    data_ = static_cast<T*>(pages::resize(data_, bytes_, capacity * sizeof(T), bytes));
    bytes_ = bytes;
  }
  // Adds `count` uninitialised values and returns the first.
  T* extend(std::size_t count) {
    reserve(size_ + count);
    size_ += count;
    return data_ + (size_ - count);
  }
  void push_back(T value) { *extend(1) = value; }
  void append(std::span<const T> values) {
    if (!values.empty()) std::memcpy(extend(values.size()), values.data(), values.size_bytes());
  }
  void resize(std::size_t size, T value) {
    if (size > size_) {
      const std::size_t added = size - size_;
      std::fill_n(extend(added), added, value);
    }
    size_ = size;
  }
  void truncate(std::size_t size) { size_ = std::min(size_, size); }
  void pop_back() { --size_; }
  void clear() { size_ = 0; }

  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(bytes_, other.bytes_);
  }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace oddslog
