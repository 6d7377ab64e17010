normal(0,1)::height.
%< unsupported: normal/2
