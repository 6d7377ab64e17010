% expect: n(many) 1
% refused by: tcp
% refused by: --magic off
length(_, many).
p(1). p(2).
n(N) :- findall(X, p(X), L), length(L, N).
query(n(_)).
