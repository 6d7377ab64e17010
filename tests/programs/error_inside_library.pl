% refused by: --magic off
:- use_module(library(lists)).
total(S) :- sum_list([1, two], S).
%           ^ error: two
query(total(_)).
