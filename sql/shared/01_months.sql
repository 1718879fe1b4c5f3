-- Operating time in months: whole calendar months, plus the fraction of the month begun.
-- A month from 31 January ends on the last day of February.

create or replace macro months_after(start_date, months) as (start_date + to_months(months::integer))::date;

create or replace macro whole_months(start_date, end_date) as
date_diff('month', start_date, end_date)
- (day(end_date) < least(day(start_date), day(last_day(end_date))))::integer;

create or replace macro months_and_fraction(start_date, end_date, whole) as
whole + (end_date - months_after(start_date, whole))
/ (months_after(start_date, whole + 1) - months_after(start_date, whole));

create or replace macro months_between(start_date, end_date) as
months_and_fraction(start_date, end_date, whole_months(start_date, end_date));

-- Half up. An exact half is exact in binary too.
create or replace macro rounded_months(start_date, end_date) as
floor(months_between(start_date, end_date) + 0.5)::integer;

-- A date known only by month or year is stored as the first day of it.
create or replace macro last_day_of(first_day, date_precision) as
case date_precision
    when 'month' then last_day(first_day)
    when 'year' then make_date(year(first_day), 12, 31)
    else first_day
end;

create or replace macro middle_of(first_day, date_precision) as
first_day + case date_precision when 'month' then 15 when 'year' then 182 else 0 end;

-- The middle, or for a span that starts later in the same month or year, its start.
create or replace macro day_within(first_day, date_precision, span_from) as
if(
    date_precision is not null and span_from <= last_day_of(first_day, date_precision),
    greatest(middle_of(first_day, date_precision), span_from),
    middle_of(first_day, date_precision)
);

-- The days that two spans share. Both ends of a span are in it.
create or replace macro shared_days(one_from, one_to, other_from, other_to) as
greatest(0, least(one_to, other_to) - greatest(one_from, other_from) + 1);
