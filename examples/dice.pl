% Disjunctions, an aggregate and findall. Three dice are thrown, and they add up to 15 or more.
% How many of them show a six?

:- use_module(library(lists)).

1/6::shows(D, 1); 1/6::shows(D, 2); 1/6::shows(D, 3);
1/6::shows(D, 4); 1/6::shows(D, 5); 1/6::shows(D, 6) :- between(1, 3, D).

total(sum<Pips>) :- shows(_, Pips).
high :- total(Total), Total >= 15.
sixes(Count) :- findall(D, shows(D, 6), Dice), length(Dice, Count).

evidence(high).
query(sixes(_)).
