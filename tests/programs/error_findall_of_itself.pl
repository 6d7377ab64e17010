size(N) :- findall(X, size(X), L), length(L, N).
%          ^ error: its own result
query(size(_)).
% refused by: tcp
% refused by: --magic off
