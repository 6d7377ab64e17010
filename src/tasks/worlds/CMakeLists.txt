oddslog_stage(worlds oddslog_circuit)
