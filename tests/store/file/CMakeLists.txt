oddslog_tests(file oddslog_file oddslog_syntax)
# crash_test.cpp stands between the library and the disk.
target_link_options(file_test PRIVATE LINKER:--wrap=pwrite,--wrap=fsync,--wrap=rename)
