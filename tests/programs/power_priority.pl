value(X) :- X is 2^3*2.
%                   ^ warning: add parentheses
query(value(_)).
% expect: value(64) 1
