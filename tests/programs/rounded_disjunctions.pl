0.6000001::a; 0.4::b.
%< warning: just over 1
0.6000001::c; 0.4::d.
P::e; P::f :- P is 0.5000001.
%< warning: just over 1
any :- (a ; b), (c ; d).
query(any). query(e).
% expect: any 1
% expect: e 0.5
