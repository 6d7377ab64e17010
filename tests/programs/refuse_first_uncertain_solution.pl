0.5::cloud(a). 0.5::cloud(b).
seen(X) :- (cloud(X) -> true ; X = sky).
%           ^ unsupported: first
query(seen(_)).
