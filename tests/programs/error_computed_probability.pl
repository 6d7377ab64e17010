score(3).
P::wins :- score(P).
%< error: the probability `3` is not between 0 and 1
query(wins).
