oddslog_tests(facts oddslog_facts)
