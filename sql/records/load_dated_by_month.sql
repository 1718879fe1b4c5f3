-- One row, if a standing file of the fleet $fleet with the header $headings was dated by month.
select distinct 1 as found from file_rows
where
    date_precision = 'month'
    and load_id in (select load_id from stg_loads where fleet_id = $fleet and headings = $headings)
