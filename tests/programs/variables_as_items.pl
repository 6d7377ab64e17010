% expect: flat(3) 1
% expect: numbered(f('$Var'(3),g('$Var'(4),'$Var'(3)))) 1
% expect: untouched 1
% refused by: tcp
% refused by: --magic off
:- use_module(library(lists)).
flat(N) :- flatten([a, _, [[b], []]], Flat), length(Flat, N).
numbered(Copy) :- numbervars(f(X, g(_, X)), 3, Copy).
untouched :- numbervars(f(X), f('$Var'(0))), var(X).
query(flat(_)). query(numbered(_)). query(untouched).
