-- One row: whether most of the fleet's planned repairs say if they were depot repairs or overhauls.
-- A register never says that.
select coalesce(avg((repair != 'planned')::integer) >= 0.5, false) as names_kinds from planned_repairs
where is_asked_fleet(fleet_id) and not is_registered
