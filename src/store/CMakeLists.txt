oddslog_stage(store oddslog_term)
