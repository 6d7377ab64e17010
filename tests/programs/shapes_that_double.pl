% Each call doubles the unbound term that it passes on.
% expect: p(a,a) 0.5
0.5::u(a).
p(X, X) :- u(X).
p(X, Z) :- p(f(X, X), Z), u(X), u(Z).
query(p(_, _)).
