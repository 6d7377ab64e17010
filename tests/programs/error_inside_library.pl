size(N) :- length(word,N).
%          ^ error: expected a list, found `word`
query(size(_)).
% refused by: --magic off
