b.
a :- G = b, G.
%           ^ unsupported: call/1
query(a).
