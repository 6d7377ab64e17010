oddslog_tests(programs oddslog_api)
