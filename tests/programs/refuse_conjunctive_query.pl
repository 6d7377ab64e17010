a. b.
query((a, b)).
%      ^ unsupported: a single atom
