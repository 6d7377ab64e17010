oddslog_tests(learn oddslog_learn)
