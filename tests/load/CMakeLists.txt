find_package(ZLIB REQUIRED)
find_package(SQLite3 REQUIRED)
oddslog_tests(load oddslog_load ZLIB::ZLIB SQLite::SQLite3)
