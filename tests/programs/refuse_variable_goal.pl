b.
a :- G = b, G.
%           ^ unsupported: a variable as a goal
query(a).
