t(_)::a.
%< unsupported: to be learned
query(a).
