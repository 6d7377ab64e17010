:- prefix(ex, 'http://example.org/').
0.5::ex:knows(ex:ann, ex:'Bob').
known(X) :- 'http://example.org/knows'(ex:ann, X).
query(known(_)).
% expect: known('http://example.org/Bob') 0.5
