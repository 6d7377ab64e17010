% Decisions, for dt. Where should the party be held, and is a tent worth its rent?

0.2::rain.
0.9::grey_sky :- rain.
0.1::grey_sky :- \+rain.

?::venue(park); ?::venue(hall).
?::tent.

soaked :- venue(park), rain, \+tent.

utility(venue(park), 100).
utility(venue(hall), 55).
utility(tent, -35).
utility(soaked, -120).
