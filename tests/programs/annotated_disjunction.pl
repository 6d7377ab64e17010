0.5::cloudy.
1/2::sky(rain); 1/4::sky(snow) <- cloudy.
0.2::sky(rain); 0.8::clear.
both :- sky(snow), sky(rain).
neither :- \+sky(_).
query(sky(_)). query(both). query(neither).
% expect: sky(rain) 0.4
% expect: sky(snow) 0.125
% expect: both 0.025
% expect: neither 0.5
