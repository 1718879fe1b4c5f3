-- A revision with no price says that the kind of repair no longer has one.
alter table prices alter column price drop not null;
