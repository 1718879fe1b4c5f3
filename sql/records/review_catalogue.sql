-- One row a fault of the catalogue, with the user's corrections.
select code, name_ru, name_en, part, failure_class, replaceable, status, role, critical, workmanship, annex, aliases
from catalogue
order by code
