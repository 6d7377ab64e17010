#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "store/file/image.h"
#include "store/file/transaction.h"

namespace oddslog::test {

// Random facts of a few predicates, with every kind of term.
class RandomChange {
 public:
  RandomChange(unsigned seed, unsigned most_rows, bool removes) : random_(seed), removes_(removes) {
    for (std::uint32_t arity = 0; arity < 4; ++arity) {
      if (below(4) == 0 && arity != 2) continue;
      FactTable& table = database_.table({terms().atom(arity == 1 ? "q" : "p"), arity});
      const bool is_certain = below(3) == 0;
      for (unsigned rows = below(arity == 0 ? 2 : most_rows) + (arity == 2); rows > 0; --rows) {
        std::vector<Term> cells;
        while (cells.size() < arity) cells.push_back(term(arity == 1 ? most_rows : 3));
        const double probability = is_certain || below(9) == 0 ? kCertain : below(11) / 10.0;
        table.append(1, cells, {&probability, 1}, "", 0);
      }
    }
  }

  void apply(odb::Transaction& transaction) {
    for (const FactTable& table : database_.tables()) {
      if (removes_) transaction.remove(terms(), table);
      if (!removes_) transaction.add(terms(), table);
    }
  }

  void apply(const std::string& path, const Context& context) {
    odb::Transaction transaction(path, odb::Transaction::Mode::kChangeOrCreate, context);
    apply(transaction);
    transaction.commit();
  }

  Facts after(Facts facts) {
    for (const FactTable& table : database_.tables()) {
      const std::string predicate = signature_text(terms(), table.signature());
      if (removes_ && !facts.contains(predicate)) continue;
      auto& rows = facts[predicate];
      for (Row row = 0; row < table.size(); ++row) {
        std::string text;
        write_atom(text, terms(), table.signature().name, table.tuples()[row]);
        if (removes_) {
          std::erase_if(rows, [&](const auto& fact) { return fact.first == text; });
        } else {
          rows.emplace_back(text, table.probability(row));
        }
      }
    }
    return facts;
  }

 private:
  TermStore& terms() { return database_.terms(); }
  unsigned below(unsigned bound) { return random_() % bound; }

  Term term(unsigned values) {
    const unsigned value = below(values);
    switch (below(12)) {
      case 0:
        return terms().integer(std::int64_t{value} - 1);
      case 1:
        return terms().integer((std::int64_t{1} << 40) + value);
      case 2:
        return terms().real(value / 2.0);
      case 3:
        return terms().string(std::string(value % 9, 'a'));
      case 4:
        return terms().big_integer("-12345678901234567890" + std::to_string(value));
      case 5:
        return terms().list(std::array{term(2), term(2)}, terms().nil());
      default:
        return terms().atom(value == 0 ? "" : "a" + std::to_string(value));
    }
  }

  std::mt19937 random_;
  bool removes_;
  Database database_;
};

class DatabaseTest : public testing::Test {
 protected:
  DatabaseTest() { std::filesystem::create_directory(folder); }
  ~DatabaseTest() override { std::filesystem::remove_all(folder); }

  // Makes the change to the file and to `facts`.
  void change(unsigned seed, unsigned most_rows, bool removes = false) {
    RandomChange change(seed, most_rows, removes);
    change.apply(path, context);
    facts = change.after(facts);
  }

  const std::string folder = testing::TempDir() + "oddslog-odb-" + std::to_string(getpid());
  const std::string path = folder + "/facts.odb";
  const Context context{{.threads = 1}};
  Facts facts;
};

}  // namespace oddslog::test
