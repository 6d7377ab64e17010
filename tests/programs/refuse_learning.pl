t(_)::a.
%< unsupported: to be learned
