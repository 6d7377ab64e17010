0.5::a; b.
%       ^ error: needs a probability
