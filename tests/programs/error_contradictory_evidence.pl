0.5::on. 0.5::other.
off :- \+on.
evidence(on). evidence(off).
query(other).
% impossible: off
