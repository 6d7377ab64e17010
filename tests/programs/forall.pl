part(1). part(2).
0.9::works(P) :- part(P).
sound :- forall(part(P), works(P)).
query(sound).
% expect: sound 0.81
