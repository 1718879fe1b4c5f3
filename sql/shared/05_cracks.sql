-- Whether free text speaks of a crack or a break.
create or replace macro tells_of_crack(words) as
regexp_matches(lower(words), 'трещ|трщ|излом|откол|crack|fractur|broken');
