0.5::coin.
left :- coin, \+right.
right :- \+left.
query(left).
% refused by: --method tcp
% error: right
