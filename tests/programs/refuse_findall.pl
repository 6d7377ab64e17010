n(1).
all(L) :- findall(X,n(X),L).
%         ^ unsupported: findall/3
query(all(_)).
