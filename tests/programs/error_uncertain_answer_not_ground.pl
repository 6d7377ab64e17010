0.5::easy.
likes(ann, _) :- easy.
query(likes(_, _)).
%     ^ error: `likes(ann,X2)` is not ground
% refused by: tcp
% refused by: --magic off
