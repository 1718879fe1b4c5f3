-- One row an answer that stands about how to read a fleet's files, oldest first, with the entry that gave it.
with latest as (
    select saved_answers.*, loads.file from saved_answers left join loads on saved_answers.entry_id = loads.load_id
    where loads.undone_at is null
    qualify answer_id = max(answer_id) over (
        partition by saved_answers.fleet_id, saved_answers.headings, saved_answers.kind, topic, subject
    )
)

select latest.*, fleets.name as fleet from latest inner join fleets using (fleet_id)
where value is not null
order by answer_id
