?::a.
%< unsupported: decisions
query(a).
