% The query with a variable calls p in a way that gives p(1) another probability.
% expect: p(1) 0.5
% refused by: --magic off
0.5::a(1). 0.5::b(2).
p(X) :- \+b(X), a(X).
query(p(_)). query(p(1)).
