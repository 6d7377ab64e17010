% A small knowledge graph. The facts are tables of extracted statements with confidences:
%   oddslog examples/knowledge/rules.pl --facts examples/knowledge/facts

within(Place, Region) :- located_in(Place, Region).
within(Place, Region) :- located_in(Place, Between), within(Between, Region).

% Most people live where they work, and some still live where they were born.
0.8::lives_in(Person, Region) :- works_at(Person, Employer), within(Employer, Region).
0.3::lives_in(Person, Region) :- born_in(Person, Town), within(Town, Region).

query(lives_in(_, 'France')).
