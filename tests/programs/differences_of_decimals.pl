% A difference is that of the decimals, however many digits cancel.
% expect: gap(a,0.01) 1
% expect: gap(b,0.1) 1
% expect: gap(c,0.0) 1
% expect: gap(d,0.000456) 1
% expect: gap(e,0.0) 1
% expect: gap(f,-1e-21) 1
% expect: gap(g,0.5) 1
gap(a, X) :- X is 0.21 - 0.2.
gap(b, X) :- X is 9.7 - 9.6.
gap(c, X) :- X is 0.3 - 0.1 - 0.2.
gap(d, X) :- X is 1700000000.123456 - 1700000000.123.
gap(e, X) :- X is 0.1 * 3 - 0.3.
gap(f, X) :- X is 1.0e-20 - 1.1e-20.
gap(g, X) :- X is 1000000000000000.5 - 1000000000000000.
query(gap(_,_)).
