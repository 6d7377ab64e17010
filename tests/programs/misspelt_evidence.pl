% expect: rain 0.3
0.3::rain.
evidance(rain).
%< warning: observes nothing
query(rain).
