holds(general) :- subsumes_term(f(_,_), f(Z,Z)).
holds(specific) :- subsumes_term(f(Z,Z), f(_,_)).
holds(shared) :- subsumes_term(g(X), g(f(X))).
holds(swapped) :- subsumes_term(f(X,Y), f(Y,X)).
holds(unbound) :- subsumes_chk(f(X,1), f(a,1)), var(X).
holds(other) :- subsumes_chk(f(_,1), f(a,2)).
query(holds(_)).
% expect: holds(general) 1
% expect: holds(unbound) 1
% refused by: tcp
% refused by: --magic off
