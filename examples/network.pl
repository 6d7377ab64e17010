% Network reliability. Each link is up with its own probability, and carries traffic both ways.
% Which sites can the hub reach?

0.9::link(hub, north).
0.8::link(hub, south).
0.7::link(north, south).
0.6::link(north, coast).
0.5::link(south, coast).
0.95::link(coast, island).

connected(X, Y) :- link(X, Y).
connected(X, Y) :- link(Y, X).

reaches(X, Y) :- connected(X, Y).
reaches(X, Z) :- reaches(X, Y), connected(Y, Z), X \= Z.

query(reaches(hub, _)).
