count(0).
count(M) :- count(N), M is N+1.
query(count(_)).
% limit: count/1
