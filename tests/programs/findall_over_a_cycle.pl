% A proof in which an atom helps to prove itself does not count.
% expect: ways([b, c, a]) 0.5
% expect: ways([b, c, c, a, a, b]) 0.5
% expect: count(3) 0.5
% expect: count(6) 0.5
% refused by: tcp
% refused by: --magic off
e(a,b). e(b,c). e(c,a). 0.5::e(a,c).
path(X,Y) :- e(X,Y).
path(X,Z) :- path(X,Y), e(Y,Z).
ways(L) :- findall(Y, path(a,Y), L).
count(N) :- findall(Y, path(a,Y), L), length(L, N).
query(ways([b,c,a])). query(ways([b,c,c,a,a,b])). query(count(3)). query(count(6)).
