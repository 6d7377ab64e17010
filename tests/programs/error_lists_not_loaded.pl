a :- member(1,[1]).
%    ^ error: use_module(library(lists))
query(a).
