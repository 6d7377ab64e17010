a :- (1 < 2 -> true ; fail).
%     ^ unsupported: if-then-else
query(a).
