% A capital makes a variable, and all its instances are observed.
% expect: smokes(ann) 1
% expect: smokes(bob) 1
0.5::smokes(ann). 0.5::smokes(bob).
evidence(smokes(Ann)).
%        ^ warning: Ann is a variable
query(smokes(_)).
