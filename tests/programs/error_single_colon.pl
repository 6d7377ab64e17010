0.2::rain.
0.5:rain.
%< error: with two colons
query(rain).
