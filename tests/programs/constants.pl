0.1::c(rome). 0.2::c("rome"). 0.3::c('Rome'). 0.4::c(1). 0.5::c(1.0). 0.6::c('1').
0.5::c('rome'). 0.7::c('l''Aquila'). 0.8::c(città). 0.9::c(0x10).
query(c(_)).
% expect: c(rome) 0.55
% expect: c("rome") 0.2
% expect: c('Rome') 0.3
% expect: c(1) 0.4
% expect: c(1.0) 0.5
% expect: c('1') 0.6
% expect: c('l\'Aquila') 0.7
% expect: c(città) 0.8
% expect: c(16) 0.9
