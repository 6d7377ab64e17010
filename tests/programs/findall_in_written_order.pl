% An item for each proof, with facts and rules in the order of writing.
% expect: seen([owl, bat, bat, fox, owl]) 0.2
% expect: seen([owl, bat, fox, owl]) 0.5
% expect: seen([owl, fox, owl]) 0.3
% expect: kinds([owl, bat, fox]) 0.7
% expect: kinds([owl, fox]) 0.3
% expect: pairs([1-a, 1-b, 2-a, 2-b]) 1
% expect: nested([1-[1], 2-[1, 2]]) 1
% expect: nothing([]) 1
% refused by: tcp
% refused by: --magic off
0.5::dusk. 0.4::cave.
out(owl). out(bat) :- dusk ; cave. out(fox). out(owl).
seen(L) :- findall(X, out(X), L).
kinds(L) :- all(X, out(X), L).
n(1). n(2).
pairs(L) :- findall(N-C, (n(N), (C = a ; C = b)), L).
nested(L) :- findall(N-Ms, (n(N), findall(M, between(1, N, M), Ms)), L).
nothing(L) :- all_or_none(X, (n(X), X > 2), L).
never(L) :- all(X, (n(X), X > 2), L).
query(seen(_)). query(kinds(_)). query(pairs(_)). query(nested(_)).
query(nothing(_)). query(never(_)).
