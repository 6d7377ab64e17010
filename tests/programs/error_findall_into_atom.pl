p(1).
q :- findall(X, p(X), none).
%    ^ error: expected a list
query(q).
% refused by: tcp
% refused by: --magic off
