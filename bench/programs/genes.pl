% After the gene network experiment of Tsamoura, Gutiérrez-Basulto and Kimmig (2020).
% Two proteins are connected by a chain of uncertain interactions, each of which goes both ways.
adjacent(A,B) :- binds(A,B).
adjacent(A,B) :- binds(B,A).

connected(A,B) :- adjacent(A,B).
connected(A,C) :- adjacent(A,B), connected(B,C).
