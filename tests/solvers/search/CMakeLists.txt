oddslog_tests(search oddslog_search)
