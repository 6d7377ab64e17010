0.5::link(a,b). 0.5::link(b,a). 0.5::link(b,c). 0.5::link(a,c).
reach(X,Y) :- link(X,Y).
reach(X,Y) :- reach(X,Z), reach(Z,Y).
query(reach(a,_)).
% expect: reach(a,a) 0.25
% expect: reach(a,b) 0.5
% expect: reach(a,c) 0.625
