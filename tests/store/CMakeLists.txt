oddslog_tests(store oddslog_store)
