?::a.
%< unsupported: decisions
