% The program's evidence does not reach a subquery.
% expect: prior(0.3) 1
% expect: given_wet(0.461538461538462) 1
% expect: each(1,0.2) 1
% expect: each(2,0.0) 1
% refused by: tcp
% refused by: --magic off
0.3::rain. 0.5::hose.
wet :- rain ; hose.
0.2::lamp(1).
prior(P) :- subquery(rain, P).
given_wet(P) :- subquery(rain, P, [wet]).
each(I, P) :- between(1, 2, I), subquery(lamp(I), P).
evidence(rain).
query(prior(_)). query(given_wet(_)). query(each(_, _)).
