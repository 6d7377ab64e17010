#include "load/loader.h"

#include <fmt/core.h>
#include <zlib.h>
#include <zstd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "language/syntax/writer.h"
#include "support/thrown.h"

namespace oddslog {
namespace {

std::string one_line(const Diagnostic& diagnostic) {
  std::string text = diagnostic.where.file;
  for (const std::uint64_t number : {diagnostic.where.line, diagnostic.where.column}) {
    if (number != 0) text += fmt::format(":{}", number);
  }
  text += ": " + diagnostic.message;
  return diagnostic.hint.empty() ? text : fmt::format("{} ({})", text, diagnostic.hint);
}

}  // namespace

Loader::Loader(unsigned threads)
    : context({.threads = threads},
              {[this](const Diagnostic& warning) { warnings += one_line(warning) + "\n"; },
               [this](const std::string&, double, const std::string& detail) {
                 notes += detail + "\n";
               }}),
      previous_folder_(std::filesystem::current_path()),
      folder_(::testing::TempDir() + "oddslog-load-XXXXXX") {
  if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("no temporary folder");
  std::filesystem::current_path(folder_);
}

Loader::~Loader() {
  std::error_code ignored;
  std::filesystem::current_path(previous_folder_, ignored);
  std::filesystem::remove_all(folder_, ignored);
}

void Loader::write(const std::string& path, std::string_view bytes) {
  std::filesystem::create_directories(std::filesystem::absolute(path).parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
}

Signature Loader::signature(std::string_view name, std::uint32_t arity) {
  return {database.terms().atom(name), arity};
}

std::string Loader::facts(std::string_view name, std::uint32_t arity) {
  const FactTable* rows = database.find(signature(name, arity));
  if (rows == nullptr) return "no table";
  std::string text;
  for (Row row = 0; row < rows->size(); ++row) {
    if (row > 0) text += ' ';
    if (rows->probability(row) != kCertain) text += fmt::format("{}::", rows->probability(row));
    write_atom(text, database.terms(), rows->signature().name, rows->tuples()[row]);
  }
  return text;
}

std::string Loader::load(const std::string& argument, std::string_view name, std::uint32_t arity) {
  catalog.add_facts(argument, options, context);
  catalog.set_uses({signature(name, arity)});
  catalog.review([](Signature) { return false; }, context);
  catalog.load_all(context);
  return facts(name, arity);
}

std::string Loader::table(const std::string& path, std::string_view bytes, std::uint32_t arity) {
  write(path, bytes);
  return load(path, "e", arity);
}

std::string error_of(FunctionRef<void()> action) {
  const std::optional<Error> error = test::thrown_by(action);
  return error ? one_line(error->diagnostic()) : "no error";
}

::testing::AssertionResult has(const std::string& text, std::string_view part) {
  if (text.find(part) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "<" << part << "> is not in <" << text << ">";
}

std::string gzip_bytes(std::string_view bytes) {
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, bytes.size()), 0);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string zstd_bytes(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), 0);
  packed.resize(ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 1));
  return packed;
}

}  // namespace oddslog
