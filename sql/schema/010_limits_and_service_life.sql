-- The km allowed between planned repairs, and the last day of the wagon's service life.
alter table wagons_rows add column limit_km bigint;
alter table wagons_rows add column service_life_end date;
