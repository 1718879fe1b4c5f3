-- One row a load that has lines in quarantine which could bear on a test.
select distinct load_id from open_quarantine inner join loads using (load_id, fleet_id)
where is_asked_fleet(fleet_id) and kind in ('journal', 'wagons', 'wear')
order by load_id
