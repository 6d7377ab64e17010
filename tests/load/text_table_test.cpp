#include "base/limits.h"
#include "load/loader.h"

namespace oddslog {
namespace {

using std::string_literals::operator""s;

constexpr std::string_view kTwoEdges = "0.5::e(a,1.5) 0.85::e('B c',2)";

struct SavedFile {
  std::string name;
  std::string bytes;
  std::string warning;  // A part of it; empty if there must be none.
};

std::string as_utf16(std::string_view ascii) {
  std::string wide = "\xFF\xFE";
  for (const char c : ascii) wide += {c, '\0'};
  return wide;
}

std::string table_error(const std::string& name, std::string_view bytes, std::uint32_t arity = 2) {
  Loader loader;
  std::string error = error_of([&] { loader.table(name, bytes, arity); });
  EXPECT_EQ(loader.facts("e", arity), "no table");
  return error;
}

void expect_two_edges(const std::vector<SavedFile>& files) {
  for (const SavedFile& file : files) {
    SCOPED_TRACE(file.name + ": " + file.bytes);
    Loader loader;
    EXPECT_EQ(error_of([&] { EXPECT_EQ(loader.table(file.name, file.bytes), kTwoEdges); }),
              "no error");
    EXPECT_TRUE(has(loader.warnings, file.warning));
    EXPECT_EQ(loader.warnings.empty(), file.warning.empty()) << loader.warnings;
  }
}

TEST(TextTable, ReadsEachFormat) {
  const std::string tsv = "a\t1.5\t0.5\nB c\t2\t0.85\n";
  const std::string csv = "x,y,p\na,1.5,0.5\nB c,2,0.85\n";
  expect_two_edges({{"e.tsv", tsv},
                    {"e.facts", tsv},
                    {"e.csv", csv},
                    {"e.CSV.GZ", gzip_bytes(csv)},
                    {"e.tsv.zst", zstd_bytes(tsv)},
                    {"e.tsv.gz", gzip_bytes(tsv.substr(0, 7)) + gzip_bytes(tsv.substr(7))},
                    {"e.tsv.zst", zstd_bytes(tsv.substr(0, 7)) + zstd_bytes(tsv.substr(7))}});
}

TEST(TextTable, ReadsFilesAsPeopleSaveThem) {
  expect_two_edges({
      {"e.csv", "\xEF\xBB\xBFp,x,y\r\n0.5,a,1.5\r\n0.85,B c,2\r\n"},
      {"e.csv", "x,y,PROB\ra,1.5,.5\rB c,2,85%"},
      {"e.csv", as_utf16("x\ty\tConfidence\r\na\t1.5\t5E-1\r\nB c\t2\t0.85\r\n")},
      {"e.csv", "x;y;p\na;1,5;0,5\nB c;2;85 %\n"},
      {"e.csv", "x|y|p\na|1.5|0.5\nB c|2|0.85\n"},
      {"e.csv", "sep=;\r\nx;y;p\r\na;1.5;0.5\r\nB c;2;0.85\r\n"},
      {"e.csv", "\"x\",\"y\",\"p\"\n\"a\" , \"1.5\",\"0.5\"\n\"B c\",\"2\",\"0.85\"\n"},
      {"e.csv", "\n x , y , p \n\n a ,\t1.5, 0.5\n  \n,,\nB c, 2, 0.85 \n,,\n\n"},
      {"e.csv", "x,y,p,\na,1.5,0.5,\nB c,2,0.85,\n"},
      {"e.tsv", "a\t1,5\t0,5\t\nB c\t2\t0,85\t\n"},
      {"e.tsv", "'a'\t1.5\t0.5\n'B c'\t2\t0.85\n"},
      {"e.tsv", "a   1.5 0.5 \n  \"B c\" 2 0.85\n"},
      {"e.tsv", "\uFEFFa\t1.5\t0.5\n\uFEFF\"B c\"\t2\t0.85\n"},
      {"e.tsv.gz", gzip_bytes("a\t1.5\t0.5\nB c\t2\t0.85\n") + std::string(70'000, 0)},
      {"e.tsv", "x,y,p\na,1.5,0.5\nB c,2,0.85\n"},
  });
}

TEST(TextTable, QuotesEachRowSkippedOnAGuess) {
  expect_two_edges({
      {"e.tsv", "x\ty\tscore\na\t1.5\t0.5\nB c\t2\t0.85\n", "e.tsv:1: the row \"x y score\" is"},
      {"e.csv", "z,9,0.1\na,1.5,0.5\nB c,2,0.85\n", "\"z,9,0.1\" is skipped as a header"},
      {"e.csv", "Edges, 2024\n\nx,y,p\na,1.5,0.5\nB c,2,0.85\n", "\"Edges, 2024\" is skipped"},
      {"e.csv", "Edges;;\r\n;;\r\nx;y;p\r\na;1,5;0,5\r\nB c;2;0,85\r\n", "\"Edges;;\" is skipped"},
      {"e.csv", "x,y,p\na,1.5,0.5\nx,y,p\nB c,2,0.85\n", "e.csv:3: this row repeats the header"},
      {"e.csv", "\"\",x,y,p\n\"1\",a,1.5,0.5\n\"2\",B c,2,0.85\n", "is skipped as an index"},
      {"e.tsv", "# A graph\n#Nodes: 4\na\t1.5\t0.5\nB c\t2\t0.85\n", "e.tsv:2: the row \"#Nodes"},
  });
}

TEST(TextTable, FindsTheHeaderOfCertainTables) {
  EXPECT_EQ(Loader().table("e.csv", "from,to\na,b\n"), "e(a,b)");
  EXPECT_EQ(Loader().table("e.csv", "My graph\nfrom,to\na,b\n"), "e(a,b)");
  EXPECT_EQ(Loader().table("e.csv", "My nodes\n\nname\na\nb\n", 1), "e(a) e(b)");
  EXPECT_EQ(Loader().table("e.csv", "name\na;b\nc;d\n", 1), "e('a;b') e('c;d')");
  EXPECT_EQ(Loader().table("e.tsv", "p\tq\nq\tr\n"), "e(p,q) e(q,r)");
  EXPECT_EQ(Loader().table("e.tsv", "name\tage\nann\t30\n"), "e(ann,30)");
  EXPECT_EQ(Loader().table("e.tsv", "a,b\n#c\n", 1), "e('a,b') e('#c')");
  EXPECT_EQ(Loader().table("e.csv", "from,to\n"), "");
  EXPECT_EQ(Loader().table("e.tsv", ""), "");
}

TEST(TextTable, DoesNotTakeEveryPForTheProbability) {
  EXPECT_EQ(Loader().table("e.tsv", "p\tq\t0.5\nq\tr\t0.25\n"), "0.5::e(p,q) 0.25::e(q,r)");
  EXPECT_EQ(Loader().table("e.csv", "s,p,o,weight\na,b,c,0.5\n", 3), "0.5::e(a,b,c)");
  EXPECT_EQ(Loader().table("e.csv", "confidence,p\n0.5,1\n", 1), "0.5::e(1)");
}

TEST(TextTable, ObeysTheHeaderOptions) {
  Loader without;
  without.options.header = false;
  EXPECT_EQ(without.table("e.csv", "a,b\nc,1\n"), "e(a,b) e(c,1)");
  Loader with;
  with.options.header = true;
  EXPECT_EQ(with.table("e.tsv", "a\tb\nc\td\n"), "e(c,d)");
  EXPECT_EQ(with.warnings + without.warnings, "");
}

TEST(TextTable, KeepsQuotedTextAndLines) {
  Loader loader;
  EXPECT_EQ(loader.table("e.csv", "x,y\n\"a,\r\nb\",\" \"\"q\"\" \"\n\n5\" disk,\"x\" y\n"),
            "e('a,\\nb',' \"q\" ') e('5\" disk','\"x\" y')");
  const FactTable& table = *loader.database.find(loader.signature("e", 2));
  EXPECT_EQ(table.origin(0).line, 2U);
  EXPECT_EQ(table.origin(1).line, 5U);
  EXPECT_EQ(table.origin(1).file, "e.csv");
}

TEST(TextTable, WarnsOfWindows1252) {
  Loader loader;
  loader.table("e.tsv", "a\n\x80 caf\xE9\n", 1);
  const Term cell = loader.database.find(loader.signature("e", 1))->tuples()[1][0];
  EXPECT_EQ(loader.database.terms().text(cell), "\u20AC caf\u00E9");
  EXPECT_TRUE(has(loader.warnings, "e.tsv:2: this line is not UTF-8"));
}

TEST(TextTable, KeepsTextColumnsAsAtoms) {
  Loader loader;
  loader.options.text = {"e:Version", "e:3"};
  EXPECT_EQ(loader.table("e.csv", "version,n,zip,p\n1.1,007,10,0.5\n1.10,7,20,0.5\n", 3),
            "0.5::e('1.1','007','10') 0.5::e('1.10',7,'20')");
  EXPECT_EQ(loader.warnings, "");
  for (const char* option : {"e:4", "e:0", "e:nothing", "f:1", "e"}) {
    Loader wrong;
    wrong.options.text = {option};
    EXPECT_TRUE(has(error_of([&] { wrong.table("e.tsv", "a\tb\n"); }), "names no")) << option;
  }
}

TEST(TextTable, ReadsTheChosenColumns) {
  const auto read = [](const char* columns, const char* path, std::uint32_t arity) {
    Loader loader;
    loader.options.columns = {columns};
    std::string facts;
    const std::string error = error_of(
        [&] { facts = loader.table(path, "Export\nid;w;\"to, name\";From\n1;0.5;b;a\n", arity); });
    return facts.empty() ? error : facts;
  };
  EXPECT_EQ(read("e:from,\"to, name\",w", "e.tsv", 2), "0.5::e(a,b)");
  EXPECT_EQ(read("e:4,1", "e.csv", 2), "e(a,1)");
  EXPECT_EQ(read("e:From", "e.csv", 1), "e(a)");
  EXPECT_EQ(read("e:w,w", "e.csv", 1), "0.5::e(0.5)");
  EXPECT_TRUE(has(read("e:from,too", "e.csv", 2), "\"too\", which is no column"));
  EXPECT_TRUE(has(read("f:1,2", "e.csv", 2), "--columns f:1,2 names no table"));
}

TEST(TextTable, ReadsTheNamedEncodingUnlessTheFileIsUnicode) {
  const auto last_cell = [](const char* encoding, const std::string& bytes) {
    Loader loader;
    loader.options.encoding = encoding;
    loader.table("e.tsv", bytes, 1);
    EXPECT_EQ(loader.warnings, "");
    const FactTable& table = *loader.database.find(loader.signature("e", 1));
    return std::string(loader.database.terms().text(table.tuples()[table.size() - 1][0]));
  };
  // The characters straddle the pieces in which a file is decoded.
  for (std::size_t padding = 32'760; padding < 32'770; ++padding) {
    const std::string start = std::string(padding, 'x') + "\n";
    EXPECT_EQ(last_cell("shift_jis", start + "\x93\x8C\x8B\x9E"), "\u6771\u4EAC");
    EXPECT_EQ(last_cell("shift_jis", start + "\u6771\u4EAC"), "\u6771\u4EAC");
  }
  EXPECT_EQ(last_cell("latin-2", "\xB3\xF3\x64\xBC"), "\u0142\u00F3d\u017A");
  EXPECT_TRUE(has(error_of([&] { last_cell("cp1251", "a\n\xE0\x98\n"); }), "e.tsv:2: this is not"));
  EXPECT_TRUE(has(error_of([&] { last_cell("cp99", "a"); }), "there is no encoding 'cp99'"));
}

TEST(TextTable, WarnsOfDoubtfulCells) {
  for (const SavedFile& file : std::vector<SavedFile>{
           {"e.tsv", "a\t1.1\nb\t1.10\n",
            "e.tsv:2: column 2 has two spellings of one number, 1.1 and 1.10 (--text e:2"},
           {"e.tsv", "a\t2.50\nb\t25e-1\n", "2.50 and 25e-1"},
           {"e.tsv", "a\t3\nb\t3.0\n", "3 and 3.0"},
           {"e.tsv", "a\t1\nb\t2\nc\tn/a\nd\t4\n",
            "e.tsv:3: column 2 holds mostly numbers, but \"n/a\""},
           {"e.tsv", "a\tb\n\tc\n", "e.tsv:2: column 1 has an empty cell"},
           {"e.tsv", "a\t1,200\nb\t2\nc\t3,400\nd\t4\n", "but \"1,200\" is read as an atom"},
           {"e.tsv", "1\t2.0\n2\t3.0\n", "column 2 holds only whole numbers with a point"},
           {"e.tsv", "a\t7\nb\t2e+06\n", "e.tsv:2: column 2 holds integers, but 2e+06 is a float"},
           {"e.tsv", "a\t7\nb\t2e+06\nc\t0.5\n", ""},
           {"e.tsv", "a\tx1\nb\t12E45\nc\tx2\n", "holds names, but 12E45 is read as a number"},
           {"e.tsv", "user_id\tfriend\nann\tbob\n", "is read as a fact, but may be a header"},
           {"e.tsv", "drug\teffect\nD1\tE7\nD2\tE8\nD3\tE8\n", "may be a header"},
           {"e.tsv", "node1\tnode2\nnode3\tnode4\n", ""},
           {"e.tsv", "a\t\"x\nb\ty\nc\t7\"\n", "e.tsv:1: a quote here makes one cell"},
           {"e.tsv", "a\tb\r\nc\t\"x\r\ny\"\r\n", "e.tsv:2: a line break within quotes"},
           {"e.tsv", "a\tb\r\nc\t\"x\ny\"\r\n", ""},
           {"e.tsv", "a\tb\n\"\"\t\"\"\n", "has an empty cell"},
           {"e.tsv", "Z\u00FCrich\tb\nc\tZu\u0308rich\n", "are different atoms"},
           {"e.tsv", "New York\tb\nc\tnew\u00A0york\n", "e.tsv:2: \"New York\" and"},
           {"e.tsv", "c\tZu\u0308rich\n", "has accents as separate characters"},
           {"e.tsv", "Aa\tAA\naa\tb\n", ""},
           {"e.tsv", "x\tprob\na\t0.5\n", "the facts are certain, and column 2 (\"prob\")"},
           {"e.tsv", "a\tb\t.5\na\tc\t.5\na\tb\t.2\n", "e.tsv:3: this row repeats the fact"},
           {"e.tsv", "a\tb\na\tb\n", ""},
           {"e.csv", "\n", "the table is empty"},
           {"e.facts", "", ""},
           {"e.tsv", "a\t1e999\n", "is read as an atom"},
           {"e.csv", "x;p\na;1.234\n", "not as a number in thousands"},
           {"e.tsv", "a\tb\t1\nc\td\t0\n", "column 3 is read as the probability, but holds only 0"},
           {"e.tsv", "x\ty\tp\na\t1.10\t1\nc\t1.10\t0\n", ""}}) {
    Loader loader;
    loader.table(file.name, file.bytes);
    EXPECT_TRUE(has(loader.warnings, file.warning));
    EXPECT_EQ(loader.warnings.empty(), file.warning.empty());
  }
}

TEST(TextTable, LocatesFaults) {
  const std::string row = "a\tb\t0.5\n";
  for (const SavedFile& file : std::vector<SavedFile>{
           {"e.tsv", row + "\u00E9\tb\t1.5\n",
            "e.tsv:2:5: the probability \"1.5\" is outside [0,1]"},
           {"e.tsv", row + "a\tb\thigh\n", "e.tsv:2:5: the probability \"high\" is not a number"},
           {"e.tsv", "a\tb\t\n", "e.tsv:1:5: the probability is empty"},
           {"e.csv", "x,y,p\r\n\r\na,b,\r\n", "e.csv:3:5: the probability is empty"},
           {"e.tsv", row + "a\tb\n", "e.tsv:2:4: the row has 2 columns, but the table has 3"},
           {"e.tsv", "x\ty\tp\na\t0.5\nb\t0.5\n", "e.tsv:2:6: the row has 2 columns"},
           {"e.tsv", "a\na\tb\t0.5\nc\td\t0.5\n", "e.tsv:1:2: the row has 1 column"},
           {"e.csv", "x,y\na,b,0.5\nc,d,0.5\n", "e.csv:2:5: the row has 3 columns"},
           {"e.csv", "x,y\n\"a\nb\",c\nd,\"e\n", "e.csv:4:3: this quote is never closed"},
           {"e.csv", "\"a,b\"c,d\n", "e.csv:1:1: this quote is not closed"},
           {"e.tsv", row + row + "a\0\tb\t0.5\n"s, "e.tsv:3: this is not text"},
           {"e.tsv", "a\tb\tc\td\n", "4 columns, but e/2 needs 2, or 3 with a probability"},
           {"e.csv", "BZh91AY&SY", "compressed with bzip2"},
           {"e.parquet", "PAR1\x15\x04", "the Python package reads it"},
           {"e.csv", "PK\x03\x04", "workbooks"}}) {
    EXPECT_TRUE(has(table_error(file.name, file.bytes), file.warning));
  }
}

TEST(TextTable, RefusesAnArchiveCutAnywhere) {
  const std::string text = "a\tb\t0.5\nc\td\t0.25\n";
  for (const SavedFile& file :
       {SavedFile{"e.tsv.gz", gzip_bytes(text)}, SavedFile{"e.tsv.zst", zstd_bytes(text)}}) {
    for (std::size_t size = 0; size < file.bytes.size(); ++size) {
      EXPECT_TRUE(has(table_error(file.name, file.bytes.substr(0, size)), "archive is damaged"));
    }
  }
}

TEST(TextTable, RefusesInputPastTheLimits) {
  const std::string cell(limits::kTokenBytes + 1, 'x');
  EXPECT_TRUE(has(table_error("e.tsv", "a\tb\nc\t" + cell), "e.tsv:2:3: the cell is longer"));
  std::string endless = "a\tb\nc\t\"";
  while (endless.size() < 18 << 20) endless += std::string(999, 'x') + "\n";
  EXPECT_TRUE(has(table_error("e.tsv", endless), "e.tsv:2: the row is longer"));
  std::string wide = "a";
  for (int i = 0; i < 300; ++i) wide += "\ta";
  EXPECT_TRUE(has(table_error("e.tsv", wide), "at most 255 arguments"));
}

}  // namespace
}  // namespace oddslog
