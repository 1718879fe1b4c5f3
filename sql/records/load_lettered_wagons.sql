-- One row a wagon that is stored with letters beside its eight digits, such as 'ПВ60109469', and not by its digits too.
-- Up to schema 7, a number was stored with the kind of wagon that a file put beside it.
with lettered as (
    select wagon as stored, regexp_extract(wagon, '^\D*(\d{8})\D*$', 1) as digits from wagons
    where fleet_id = $fleet and length(wagon) > 8
)

select digits, min(stored) as stored from lettered
where digits != '' and digits not in (select wagon from wagons where fleet_id = $fleet)
group by digits
