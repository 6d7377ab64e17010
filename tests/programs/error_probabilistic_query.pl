0.5::query(a).
%    ^ error: query/1 cannot have a probability
