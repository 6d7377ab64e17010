any(_).
  0.5::pick(X) :- any(X).
% ^ error: not ground
query(pick(_)).
% refused by: tcp
% refused by: --magic off
