oddslog_tests(bounds oddslog_bounds)
