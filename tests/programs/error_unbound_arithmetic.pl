positive :- X > 0, size(X).
%           ^ error: X is unbound
size(1).
query(positive).
