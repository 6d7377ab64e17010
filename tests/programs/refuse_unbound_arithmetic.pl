positive :- X > 0, size(X).
%           ^ unsupported: X
size(1).
query(positive).
