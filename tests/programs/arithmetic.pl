1/6::die(1); 1/6::die(2); 1/6::die(3); 1/6::die(4); 1/6::die(5); 1/6::die(6).
even :- die(X), X mod 2 =:= 0.
half(H) :- die(X), X < 3, H is X/2.
formula(2*3+1).
value(V) :- formula(F), V is F.
tenths :- X is 0.1*3, X = 0.3.
query(even). query(half(_)). query(value(_)). query(tenths).
% expect: even 0.5
% expect: half(0.5) 0.166666666667
% expect: half(1.0) 0.166666666667
% expect: value(7) 1
% expect: tenths 1
