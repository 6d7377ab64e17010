0.5::fair.
0.5::heads(T) :- seen(T,_), fair.
0.9::heads(T) :- seen(T,_), \+fair.
seen(1,true). seen(2,false).
asked(fair). asked(heads(2)).
evidence(heads(T),Value) :- seen(T,Value).
query(Goal) :- asked(Goal).
% expect: fair 0.735294117647
% expect: heads(2) 0
