-- A name as its fleet most often writes it. Stored rows keep what their files said, and questions group by this.
create or replace macro spelled(any_fleet_id, any_role, any_name) as (
    select any_value(spellings.spelling) from spellings
    where spellings.fleet_id = any_fleet_id and spellings.role = any_role and spellings.written = any_name
);
