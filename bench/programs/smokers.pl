% After the Smokers experiment of Tsamoura, Gutiérrez-Basulto and Kimmig (2020).
% People smoke because of stress, or because a friend who smokes sways them.
0.3::stressed(P) :- person(P).
0.2::sways(P,Q) :- friends(P,Q).

friends(P,Q) :- knows(P,Q).
friends(P,Q) :- knows(Q,P).

smokes(P) :- stressed(P).
smokes(P) :- sways(Q,P), smokes(Q).
0.4::asthma(P) :- smokes(P).

query(asthma(_)).
