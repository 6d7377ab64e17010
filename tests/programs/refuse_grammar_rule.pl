s --> [a].
%< unsupported: grammar rules
