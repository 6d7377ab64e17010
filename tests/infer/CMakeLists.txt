oddslog_tests(infer oddslog_infer)
