0.5::a. 0.2::b.
nand :- \+ (a, b).
nand2 :- \+(a, b).
nor :- not(a ; b).
twice :- not not a.
never :- (a, (b, \+a)).
either :- (a ; b), true, \+fail.
query(nand). query(nand2). query(nor). query(twice). query(never). query(either). query(\+b).
% expect: nand 0.9
% expect: nand2 0.9
% expect: nor 0.4
% expect: twice 0.5
% expect: never 0
% expect: either 0.6
% expect: \+b 0.8
