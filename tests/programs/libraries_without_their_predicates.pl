% A library that is named but not used does no harm.
% expect: q 0.5
:- use_module(library(apply)).
:- use_module(library(assert)).
:- use_module(library(cut)).
0.5::q.
unused(L) :- maplist(q, L).
query(q).
