% However an atom is called, its choice is the same one.
item(1). item(2).
0.5::pair(X,Y) :- item(X), item(Y), X < Y.
same :- pair(1,_), pair(_,2), pair(1,2), pair(_,_).
query(same).
% expect: same 0.5
