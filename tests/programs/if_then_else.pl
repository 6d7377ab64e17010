0.3::rain. 0.5::cloud(a). 0.5::cloud(b).
n(-2). n(0). n(5).
sign(N,S) :- n(N), (N < 0 -> S = minus ; N =:= 0 -> S = zero ; S = plus).
coat(C) :- (rain -> C = thick ; C = thin).
half(N,H) :- n(N), (H is N//2, H > 0 -> true).
% The condition is one test, and not a choice for each cloud.
0.4::grey :- (cloud(_) -> true ; fail).
seen(X) :- (cloud(X) *-> true ; X = sky).
query(sign(_,_)). query(coat(_)). query(grey). query(seen(_)). query(half(_,_)).
% expect: sign(-2,minus) 1
% expect: sign(0,zero) 1
% expect: sign(5,plus) 1
% expect: coat(thick) 0.3
% expect: coat(thin) 0.7
% expect: half(5,2) 1
% expect: grey 0.3
% expect: seen(a) 0.5
% expect: seen(b) 0.5
% expect: seen(sky) 0.25
