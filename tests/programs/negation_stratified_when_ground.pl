0.5::move(a,b). 0.5::move(b,c). 0.5::move(a,c).
wins(X) :- move(X,Y), \+wins(Y).
query(wins(a)).
% refused by: --method tcp
% expect: wins(a) 0.625
