0.5::a.
b :- a, writeln(found), nl.
%       ^ warning: succeeds without printing
query(b).
% expect: b 0.5
