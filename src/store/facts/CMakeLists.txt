oddslog_stage(facts oddslog_term)
