% expect: holds((a, (b; \+(a)))) 0.2
% expect: holds(('->'(a,b); true)) 0.7
% expect: call(plus(1),2,3) 1
% expect: sums([1, 3, 6]) 1
% expect: kept([a]) 0.3
% expect: first(2) 1
% expect: solve(both) 0.2
% refused by: tcp
% refused by: --magic off
:- use_module(library(apply)).
0.5::a. 0.4::b.
holds(G) :- G.
sums(L) :- scanl(plus, [1,2,3], 0, L).
kept(L) :- include(call, [a,b], L).
first(X) :- once((member(X, [1,2,3]), X > 1)).
rule(both, (fact(a), fact(b))).
solve(fact(G)) :- call(G).
solve((A, B)) :- solve(A), solve(B).
solve(H) :- rule(H, Body), solve(Body).
query(holds((a, (b ; \+a)))). query(holds((a -> b ; true))). query(call(plus(1), 2, _)).
query(sums(_)). query(kept([a])). query(first(_)). query(solve(both)).
