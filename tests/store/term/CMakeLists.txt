oddslog_tests(term oddslog_term)
