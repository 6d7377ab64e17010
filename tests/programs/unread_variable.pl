% A call may leave a variable unbound if nothing reads it afterwards.
% expect: anyone 0.4
% expect: nobody 0.6
% expect: both 0.4
% expect: rest([b]) 1
% refused by: --magic off
:- use_module(library(lists)).
likes(_, pizza) :- hungry.
0.4::hungry.
anyone :- likes(_, pizza).
nobody :- \+likes(_, pizza).
both :- likes(Who, What), What == pizza.
rest(R) :- delete([f(1),b,f(2)], f(_), R).
query(rest(_)). query(anyone). query(nobody). query(both).
