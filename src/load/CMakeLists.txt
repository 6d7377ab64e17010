find_package(ZLIB REQUIRED)
find_package(SQLite3 3.37 REQUIRED)
find_package(EXPAT 2.4 REQUIRED)  # From 2.4 on, it limits the expansion of entities.
find_package(PkgConfig REQUIRED)
pkg_check_modules(ZSTD REQUIRED libzstd)
pkg_check_modules(UTF8PROC REQUIRED libutf8proc)

oddslog_stage(load oddslog_program oddslog_file ZLIB::ZLIB SQLite::SQLite3 EXPAT::EXPAT
              ${ZSTD_LINK_LIBRARIES} ${UTF8PROC_LINK_LIBRARIES})
target_include_directories(oddslog_load SYSTEM PRIVATE ${ZSTD_INCLUDE_DIRS}
                                                       ${UTF8PROC_INCLUDE_DIRS})
