oddslog_tests(output oddslog_output)
