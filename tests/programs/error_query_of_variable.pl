query(\+ X).
%        ^ error: found a variable
