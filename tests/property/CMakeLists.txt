oddslog_tests(property oddslog_api)
