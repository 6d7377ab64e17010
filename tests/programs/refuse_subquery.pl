0.5::b.
a(P) :- subquery(b,P).
%       ^ unsupported: subquery/2
query(a(_)).
