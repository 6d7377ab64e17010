0.5::owns(ann,car(red,2001)). 0.4::owns(bob,bike(red)).
red(P) :- owns(P,Thing), arg(1,Thing,red).
kind(K) :- owns(_,Thing), Thing =.. [K|_].
year(Y) :- Thing = car(_,Y), owns(_,Thing).
unbound :- var(X), \+ground(f(g(X))), owns(X,_), ground(f(g(X))).
query(red(_)). query(kind(_)). query(year(_)). query(unbound). query(owns(_,bike(_))).
% expect: red(ann) 0.5
% expect: red(bob) 0.4
% expect: kind(car) 0.5
% expect: kind(bike) 0.4
% expect: year(2001) 0.5
% expect: unbound 0.7
% expect: owns(bob,bike(red)) 0.4
