:- unknown(fail).
0.5::a :- \+absent.
query(a). query(missing).
% expect: a 0.5
% expect: missing 0
