% expect: load(van,3) 0.25
% expect: load(van,6) 0.25
% expect: load(van,5) 0.25
% expect: load(van,8) 0.25
% expect: load(bike,1) 0.2
% expect: crates(1) 0.2
% expect: crates(2) 0.45
% expect: crates(3) 0.3
% expect: crates(4) 0.05
% expect: spread(van,0) 0.5
% expect: spread(van,1) 0.5
% expect: spread(bike,0) 0.2
% expect: heaviest(van,3) 1
% expect: listed(bike,[1]) 0.2
% refused by: tcp
% refused by: --magic off
:- use_module(library(aggregate)).
:- use_module(library(collect)).
crate(a, van, 3). 0.5::crate(b, van, 3). 0.5::crate(c, van, 2). 0.2::crate(d, bike, 1).
load(V, sum<W>) :- crate(_, V, W).
crates(count<C>) :- crate(C, _, _).
range(L, R) :- max(L, A), min(L, B), R is A-B.
spread(V, range<W>) :- crate(_, V, W).
heaviest(V, M) :- F = max, aggregate(F, W, V, crate(_, V, W), (V, M)).
listed(V, L) :- crate(_, V, W) => V / list(W, L).
query(load(_, _)). query(crates(_)). query(spread(_, _)). query(heaviest(van, _)).
query(listed(bike, _)).
