-- One row a record that is missing or in doubt, with the worst that it could be: an accounted failure (`may_fail`), a
-- planned repair (`may_end`) or a dangerous failure (`may_be_negative`), at `months` and `km` where those are known.
-- `place` is 'ranked', 'outside' for a wagon that is not ranked, 'nameless' where the wagon is unknown, and 'phantom'
-- for a ranked one that may be a mistyped number.
-- Needs: found, the rows of all the files doubts_*.sql.
with placed as (
    select
        found.* exclude (months, km),
        case
            when wagon is null then 'nameless'
            when cause = 'wagon_number' then if(outcome is null, 'nameless', 'phantom')
            when outcome is null or cause = 'no_mileage' then 'outside'
            else 'ranked'
        end as place,
        falls_short(months, km, false) as would_fall_short,
        falls_short(least_months, most_km, is_single_criterion) as falls_short,
        outcome,
        has_left
    from found left join gamma_3_earliest using (wagon)
)

select * exclude (load_line) from located('placed')
order by load_id nulls last, line, wagon, cause
