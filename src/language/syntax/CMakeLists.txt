oddslog_stage(syntax oddslog_term)
