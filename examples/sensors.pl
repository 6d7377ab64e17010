% Learning, for lfi. How often does a pipe leak, and how far can its two sensors be trusted?
% sensors.csv has a row for each day. On most days, nobody went to look at the pipe.

t(_)::leak.

t(_, Sensor)::alerts(Sensor) :- sensor(Sensor), leak.
0.05::alerts(Sensor) :- sensor(Sensor).  % False alarms, at a known rate.

sensor(damp).
sensor(pressure).
