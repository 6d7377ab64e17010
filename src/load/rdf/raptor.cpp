#include "load/rdf/raptor.h"

#ifndef ODDSLOG_LINK_RAPTOR

#include <dlfcn.h>
#include <fmt/core.h>

#include "base/source.h"

namespace oddslog {

void* find_raptor_symbol(const char* name) {
  constexpr const char* kLibrary = "libraptor2.so.0";
  static void* const library = dlopen(kLibrary, RTLD_LAZY | RTLD_LOCAL);
  void* symbol = library != nullptr ? dlsym(library, name) : nullptr;
  if (symbol == nullptr) {
    refuse({}, fmt::format("reading RDF/XML needs {}, which could not be loaded", kLibrary),
           "install Raptor 2 (on Debian, libraptor2-0), or save the graph as Turtle");
  }
  return symbol;
}

}  // namespace oddslog

#endif
