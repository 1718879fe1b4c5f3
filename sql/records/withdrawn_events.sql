-- One row a journal event of the fleet $fleet that a person has withdrawn, by the line that first told it.
with withdrawn as (
    select load_id, line from journal_rows
    where fleet_id = $fleet and state = 'withdrawn'
)

select file, line from located('withdrawn')
order by load_id, load_line
