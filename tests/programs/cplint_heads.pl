:- use_module(library(pita)).
:- pita.
:- begin_lpad.
windy:0.4.
sail(lake):1/4 ; sail(sea):0.5 :- windy.
chance(0.3).
seasick:P :- sail(sea), chance(P).
:- end_lpad.
query(sail(_)). query(seasick).
% expect: sail(lake) 0.1
% expect: sail(sea) 0.2
% expect: seasick 0.06
