t(f([1,-2.5e3|a], "s\n", 'it''s', 0'a, 0x1F, - 1, 2-(3-4), {x}, (a:-b))). /* block */ % line
P::n(Y) :- t(X), Y is X*2 mod 3, P is 1/Y, Y >= 0.
