bird(tit). bird(emu). bird(hen).
0.5::tired(hen).
0.8::flies(X) :- bird(X).
\+flies(emu).
0.5::not flies(X) :- tired(X).
escapes :- flies(hen).
query(flies(tit)). query(flies(emu)). query(escapes).
% expect: flies(tit) 0.8
% expect: flies(emu) 0
% expect: escapes 0.6
