b.
a :- b, Goal.
%       ^ error: unbound variable
query(a).
% refused by: tcp
% refused by: --magic off
