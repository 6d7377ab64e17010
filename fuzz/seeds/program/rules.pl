0.3::edge(a,'New York'). 1/6::die(1); 0.5::die(2) <- roll.
path(X,Y) :- edge(X,Z), (Z = Y ; path(Z,Y)), \+ closed(Z).
query(path(a,_)). evidence(die(1), false).
