0.5::flip(_).
P::biased(_,P).
twice :- flip(1), flip(2).
again :- flip(f(1)), flip(f(1)).
query(twice). query(again). query(biased(x,0.3)).
% refused by: --magic off
% expect: twice 0.25
% expect: again 0.5
% expect: biased(x,0.3) 0.3
