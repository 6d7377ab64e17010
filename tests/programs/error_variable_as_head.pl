0.5::Rain.
%    ^ error: found a variable
