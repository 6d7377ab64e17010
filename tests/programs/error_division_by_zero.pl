count(0).
mean(M) :- count(N), M is 10/N.
%                    ^ error: division by zero in `10/0`
query(mean(_)).
