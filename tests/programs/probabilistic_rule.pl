% One choice for each grounding of all variables, also anonymous ones, but not those of a negation.
bite(ann,1). bite(ann,2). bite(bob,1).
cure(cy,1). cure(cy,2).
0.5::ill(P) :- bite(P,_).
0.5::calm :- \+cure(ann,_).
query(ill(_)). query(calm).
% expect: ill(ann) 0.75
% expect: ill(bob) 0.5
% expect: calm 0.5
