% A variable that the caller never reads may stay unbound.
:- use_module(library(lists)).
open(_,daily).
some :- open(_,daily).
rest(R) :- delete([f(1),b,f(2)],f(_),R).
query(some). query(rest(_)).
% refused by: --magic off
% expect: some 1
% expect: rest([b]) 1
