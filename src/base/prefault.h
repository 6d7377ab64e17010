#pragma once

#include <cstddef>

namespace oddslog {

class Workers;

// Has the system supply the pages of a fresh block, with the help of any idle Workers that this
// thread has made. Clearing pages is most of the serial work of a large run, above all in a
// virtual machine, whose host must supply them too.
void prefault(char* block, std::size_t bytes, std::size_t page_bytes);

// While it lives, this thread's blocks are not prefaulted: for those that are filled in parallel.
class LazyPages {
 public:
  LazyPages();
  LazyPages(const LazyPages&) = delete;
  LazyPages& operator=(const LazyPages&) = delete;
  ~LazyPages();

 private:
  const Workers* workers_;
};

}  // namespace oddslog
