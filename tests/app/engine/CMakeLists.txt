oddslog_tests(engine oddslog_engine)
