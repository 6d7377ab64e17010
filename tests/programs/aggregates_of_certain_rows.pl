:- use_module(library(aggregate)).
:- use_module(library(lists)).
shop(a). shop(b). shop(c).
sale(1,a,5). sale(2,a,5). sale(2,a,5). sale(3,b,1.5). sale(4,b,2).
% A row that is given twice is one instance, but two proofs.
total(S,sum<X>) :- sale(_,S,X).
proofs(S,N,T) :- shop(S), findall(X, sale(_,S,X), L), length(L,N), sum_list(L,T).
mean(avg<T>) :- total(_,T).
top(S,max<X>) :- sale(I,S,X), \+ last(I).
last(4).
0.5::thriving(S) :- shop(S), total(S,T), T > 4, \+ top(S,1.5).
% Demand for the aggregate depends on its own results.
next(a,5,b). tour(a). tour(T) :- tour(S), top(S,X), next(S,X,T).
query(total(_,_)). query(proofs(_,_,_)). query(mean(_)). query(thriving(_)). query(tour(_)).
% refused by: --method tcp
% refused by: --magic off
% expect: total(a,10) 1
% expect: total(b,3.5) 1
% expect: proofs(a,3,15) 1
% expect: proofs(b,2,3.5) 1
% expect: proofs(c,0,0) 1
% expect: mean(6.75) 1
% expect: thriving(a) 0.5
% expect: tour(a) 1
% expect: tour(b) 1
