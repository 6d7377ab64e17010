:- use_module(library(aggregate)).
%                     ^ unsupported: library(aggregate)
