0.5::rain
%        ^ error: end each clause with a period
query(rain).
