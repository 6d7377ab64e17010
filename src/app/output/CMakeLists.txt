oddslog_stage(output oddslog_engine)
