:- use_module(library(db)).
:- csv_load('consulted/prices.csv', 'price').
P::sold(X) :- price(X,P).
query(sold(_)).
% expect: sold(tea) 0.25
