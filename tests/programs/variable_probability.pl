odds(ann,1,3). odds(bob,1,1).
rate(1/8).
P::wins(X) :- odds(X,A,B), P is A/(A+B).
A/(A+B)::up(X); B/(A+B)::down(X) :- odds(X,A,B).
P::rare :- rate(P).
query(wins(_)). query(down(ann)). query(rare).
% expect: wins(ann) 0.25
% expect: wins(bob) 0.5
% expect: down(ann) 0.75
% expect: rare 0.125
