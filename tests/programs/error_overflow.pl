big(X) :- X is 2**64.
%         ^ error: integer overflow
query(big(_)).
