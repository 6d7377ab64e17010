% An answer also holds where a more general one does.
% expect: likes(ann,X2) 1
% expect: likes(ann,tea) 1
% expect: likes(bob,tea) 0.5
% expect: shape(f(X2,X3),[X4, x]) 1
% expect: joined([1, 2]) 0.5
% refused by: tcp
% refused by: --magic off
0.5::easy.
likes(ann, _).
likes(Who, tea) :- easy, (Who = ann ; Who = bob).
shape(T, L) :- functor(T, f, 2), L = [_|R], length(L, 2), R = [x].
item(X, [X|Hole]-Hole) :- easy.
joined(L) :- item(1, L-M), item(2, M-[]).
query(likes(_, _)). query(shape(_, _)). query(joined(_)).
