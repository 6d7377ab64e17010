oddslog_stage(learn oddslog_circuit)
