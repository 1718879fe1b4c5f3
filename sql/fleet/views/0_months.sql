-- One row a calendar month of the period asked. `months_ago` is 0 for the last.
create or replace view period_months as
select
    months_ago,
    months_after(asked_last_day() + 1, -months_ago - 1) as first_day,
    months_after(asked_last_day() + 1, -months_ago) - 1 as last_day
from range(asked_months()) as steps (months_ago);  -- noqa: AL05

-- The repair cycle is counted in months of equal length instead: the one that a day is in, and the last day of one.
create or replace macro months_ago_of(any_day) as floor((asked_last_day() - any_day) / month_days())::integer;
create or replace macro end_of_month(months_ago) as asked_last_day() - ceil(months_ago * month_days())::integer;

-- The month after the period in which a day falls: 0 for the first, and for any day that is already past.
create or replace macro months_ahead_of(any_day) as greatest(whole_months(asked_last_day() + 1, any_day), 0);
