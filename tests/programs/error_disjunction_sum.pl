0.6::a; 0.5::b.
%< error: add up to 1.1
