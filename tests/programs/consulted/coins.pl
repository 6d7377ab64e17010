:- module(coins, [lucky/0]).
0.5::heads.
lucky :- heads.
