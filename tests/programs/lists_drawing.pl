:- use_module(library(lists)).
draw(Id,X) :- select_uniform(Id,[a,b,a,c],X,_).
same_draw :- draw(1,b), draw(1,X), X \= b.
two_draws :- draw(1,b), draw(2,b).
weighted(X,Rest) :- select_weighted(w,[1,3],[a,b],X,Rest).
paired(X) :- select_weighted(w,[(3,a),(2,b)],X,_).
query(draw(1,_)). query(same_draw). query(two_draws). query(weighted(_,_)). query(paired(a)).
% refused by: --magic off
% expect: draw(1,a) 0.5
% expect: draw(1,b) 0.25
% expect: draw(1,c) 0.25
% expect: same_draw 0
% expect: two_draws 0.0625
% expect: weighted(a,[b]) 0.25
% expect: weighted(b,[a]) 0.75
% expect: paired(a) 0.6
