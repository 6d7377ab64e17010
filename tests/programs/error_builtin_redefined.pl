between(a,b,c).
%< error: cannot redefine the built-in between/3
