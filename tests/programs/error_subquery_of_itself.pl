p(P) :- subquery(p(_), P).
%       ^ error: nested
query(p(_)).
% refused by: tcp
% refused by: --magic off
