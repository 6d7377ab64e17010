:- use_module(library(lists)).
:- use_module(library(aggregate)).
0.5::t(a,r,b). t(b,r,c). n(1). n(2).
0.4::t(X,s,Y) :- t(Y,r,X).
t(X,r,Z) :- t(X,r,Y), t(Y,r,Z), \+ t(X,u,Z).
d(I,1):0.5; d(I,2):0.5 :- between(1,4,I).
sum(S) :- d(1,A), d(2,B), d(3,C), d(4,D), S is A+B+C+D.
total(sum<X>) :- n(X).
q(X) :- total(T), n(X), n(Y), T is X+Y, (sum(5) -> t(_,s,_) ; member(X,[1])).
evidence(t(a,r,c)). query(q(_)).
