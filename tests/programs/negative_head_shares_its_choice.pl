% The two heads exclude each other, also where the body folds a list.
:- use_module(library(lists)).
item(4). item(7).
0.5::\+least(N); 0.25::least(N) :- findall(X, item(X), Items), min_list(Items, N).
query(least(_)).
% expect: least(4) 0.25
% refused by: --method tcp
% refused by: --magic off
