% Repeated probabilistic facts are independent; a predicate may have facts and rules.
0.5::late(bus). 0.5::late(bus). 0.2::late(tram).
0.1::strike.
late(tram) :- strike.
late(taxi). late(taxi).
query(late(_)). query(late(bike)).
% expect: late(bus) 0.75
% expect: late(tram) 0.28
% expect: late(taxi) 1
% expect: late(bike) 0
