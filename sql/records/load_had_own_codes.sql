-- One row, if a standing file of the fleet $fleet with the header $headings had fault codes of its own.
select distinct 1 as found from stg_loads
where fleet_id = $fleet and headings = $headings and has_own_codes
