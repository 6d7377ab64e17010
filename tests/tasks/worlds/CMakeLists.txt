oddslog_tests(worlds oddslog_worlds)
