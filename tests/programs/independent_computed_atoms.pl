% Atoms that share no variable are not multiplied out, though built-ins compute them.
% expect: both 0.11831026195392336
% expect: guarded 0.75
% refused by: --magic off
0.01::h(X) :- between(1, 30, X).
0.02::g(X) :- between(1, 30, X).
both :- h(_), g(_).
divisor(0). divisor(2).
0.5::share(D, S) :- between(1, 2, N), S is N / D.
guarded :- divisor(D), D > 0, share(D, _).
query(both). query(guarded).
