height ~ normal(0,1).
%< unsupported: distributions
