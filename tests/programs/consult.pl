% A file counts once, however often it is named.
:- consult('consulted/weather.pl').
:- ['consulted/weather'].
:- use_module('consulted/weather', [wet/0]).
query(wet).
% expect: wet 0.4
