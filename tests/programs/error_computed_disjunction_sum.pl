score(0.6).
P::a; P::b :- score(P).
%< error: add up to 1.2
query(a).
