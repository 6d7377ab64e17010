% A float of 16 digits equals what arithmetic leaves unchanged, and what rounds as it does.
% expect: same 1
% expect: third 1
% expect: largest(b) 1
% expect: apart 1
score(a, 0.3333333333333333). score(b, 0.6666666666666666). score(c, 0.3333333333333334).
same :- score(a, X), X + 0 >= X, X =:= X * 1, X is -(-X).
third :- score(a, X), X =:= 1/3.
largest(Name) :- score(a, X), score(b, Y), Most is max(X, Y), score(Name, Most).
apart :- score(a, X), score(c, Y), X < Y.
query(same). query(third). query(largest(_)). query(apart).
