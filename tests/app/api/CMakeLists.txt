oddslog_tests(api oddslog_api)
