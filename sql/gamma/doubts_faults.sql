-- One row an event whose class, marks or kind of repair are not settled.
-- A blank cell is suspect only in a column that is usually filled. So is one whose line is warned of as unknown.
with files as (
    select
        load_id,
        greatest(1, rare_blank_share() * count_if(has_fault)) as few,
        count(*) filter (where has_fault and is_danger_blank) <= few
        and bool_or(not is_danger_blank and not is_dangerous and not is_decided) as marks_danger,
        count(*) filter (where has_fault and is_status_default) <= few
        and count_if(has_fault and not is_status_default and not is_decided) >= least_classes() as gives_classes
    from gamma_1_systematised
    group by load_id
),

checked as (
    select
        events.*,
        asked_indicator() = 'overhaul' as is_to_overhaul,
        (marks_danger or position in (select load_id * 4294967296 + line from doubts where cause = 'mark_unknown'))
        and is_danger_blank and worst_class in ('design', 'production') as may_be_negative,
        -- A body or frame failure that is unmarked, or is marked and cleared by the catalogue alone.
        is_to_overhaul and is_of_structure
        and if(events.status = 'accounted', needs_overhaul is null, needs_overhaul and is_status_default) as lacks_mark,
        gives_classes and is_status_default and events.status = 'not_accounted' and events.has_fault
        and not (is_replaceable and events.failure_class = 'degradation')
        and (not is_to_overhaul or needs_overhaul) as lacks_class,
        -- An uncoupling on a claim against the maker or the depot (codes 912 to 914), with no fault named.
        not is_to_overhaul and not events.has_fault and not ends_period and is_status_default
        and regexp_matches(events.wording, '\b91[234]\b') as is_claim,
        -- The row may be a planned repair that the wagon's record lacks.
        not is_to_overhaul and (repair = 'unknown' or (repair is null and events.status = 'unclassified'))
        and coalesce(end_date > start_date + to_years(long_cycle_years()), true) as may_end
    from gamma_1_systematised as events
    inner join files using (load_id)
    inner join wording_classes using (wording_id)
)

select
    case
        when may_be_negative then 'blank_danger'
        when is_unclassified then 'unclassified'
        when lacks_mark then 'overhaul_mark'
        when lacks_class then 'blank_class'
        when is_claim then 'claim'
        else 'unknown_repair'
    end as cause,
    wagon, load_id, line, operating_months as months, operating_km as km, may_end, may_be_negative,
    is_unclassified or lacks_mark or lacks_class or is_claim as may_fail
from checked
where may_fail or may_end or may_be_negative
