0.5::a.
unused(L) :- findall(X, undefined(X), L), !.
query(a).
% expect: a 0.5
