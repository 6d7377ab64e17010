oddslog_tests(sample oddslog_sample)
