:- use_module(library(apply)).
q :- scanl(plus, [1], 0, _).
%    ^ unsupported: scanl/4
query(q).
