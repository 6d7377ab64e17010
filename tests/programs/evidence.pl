0.5::a. 0.5::b. 0.5::c. 0.5::d.
any :- a ; b ; c.
evidence(any). evidence(\+c). evidence(d, none).
query(a). query(c). query(d).
% expect: a 0.666666666667
% expect: c 0
% expect: d 0.5
