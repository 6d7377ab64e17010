tree(0,leaf).
tree(N,node(T,T)) :- tree(M,T), M < 50, N is M+1.
query(tree(50,_)).
% error: too large to write
