-- One row a wagon that one of the files $loads names.
select distinct load_id, wagon from renumbered('file_rows')
where list_contains($loads, load_id)
