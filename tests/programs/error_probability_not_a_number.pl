high::b :- a.
%< error: expected a number, found `high`
