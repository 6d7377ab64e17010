% Diagnosis, for mpe and map. Two lamps share a fuse, and a third has a fuse of its own.
% Both lamps downstairs are dark. What is broken?

0.02::blown(downstairs).
0.02::blown(upstairs).
0.1::dead(Lamp) :- behind(Lamp, _).

behind(hall, downstairs).
behind(kitchen, downstairs).
behind(bedroom, upstairs).

lit(Lamp) :- behind(Lamp, Fuse), \+blown(Fuse), \+dead(Lamp).

evidence(\+lit(hall)).
evidence(\+lit(kitchen)).
evidence(lit(bedroom)).
