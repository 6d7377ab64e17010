big(X) :- X is 2**(10**12).
%         ^ error: integer overflow
query(big(_)).
