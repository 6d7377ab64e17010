% Each of these would have more lists than the limit of this test allows.
% expect: heads(6) 0.2255859375
% expect: total(3) 0.00048828125
% expect: lowest(3) 0.125
% expect: mean_is_one 0.000244140625
% expect: together(0) 0.75
% expect: together(12) 0.25
% refused by: tcp
% refused by: --magic off
:- use_module(library(lists)).
0.5::up(I) :- between(1, 12, I).
heads(N) :- findall(I, up(I), L), length(L, N).
total(S) :- findall(I, up(I), L), sum_list(L, S).
lowest(M) :- findall(I, up(I), L), min_list(L, M).
mean_is_one :- findall(I, up(I), L), L \= [], length(L, N), sum_list(L, S), S =:= N.
0.25::open.
guests(L) :- findall(I, (open, between(1, 12, I)), L).
together(N) :- guests(L), length(L, N).
query(heads(6)). query(total(3)). query(lowest(3)). query(mean_is_one). query(together(_)).
