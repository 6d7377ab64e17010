oddslog_stage(portfolio oddslog_diagram oddslog_junction oddslog_frontier oddslog_search
              oddslog_sample oddslog_bounds)
