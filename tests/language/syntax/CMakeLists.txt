oddslog_tests(syntax oddslog_syntax)
