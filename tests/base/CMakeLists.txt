oddslog_tests(base oddslog_base)
