0.5::keep(_).
sublist([],[]).
sublist([H|T],[H|S]) :- keep(H), sublist(T,S).
sublist([H|T],S) :- \+keep(H), sublist(T,S).
size(N) :- sublist([a,b,c],S), length(S,N).
query(size(_)).
% refused by: --magic off
% expect: size(0) 0.125
% expect: size(1) 0.375
% expect: size(2) 0.375
% expect: size(3) 0.125
