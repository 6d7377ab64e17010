% An answer also holds where a more general one does.
% expect: likes(ann,_0) 0.5
% expect: likes(ann,tea) 0.7
% expect: shape(f(_0,_1),[_2, x]) 1
% expect: joined([1, 2]) 0.5
% refused by: tcp
% refused by: --magic off
0.5::easy. 0.4::thirsty.
likes(ann, _) :- easy.
likes(ann, tea) :- thirsty.
shape(T, L) :- functor(T, f, 2), L = [_|R], length(L, 2), R = [x].
item(X, [X|Hole]-Hole) :- easy.
joined(L) :- item(1, L-M), item(2, M-[]).
query(likes(_, _)). query(shape(_, _)). query(joined(_)).
