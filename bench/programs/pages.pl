% After the WebKB experiment of Tsamoura, Gutiérrez-Basulto and Kimmig (2020).
% A page's words suggest its topic, and so do the topics of the pages that link to it.
P::topic(Page,T) :- mentions(Page,Word), word_weight(Word,T,P).
P::topic(Page,T) :- link(Other,Page), topic(Other,S), link_weight(S,T,P).

query(topic(_,_)).
