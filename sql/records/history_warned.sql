-- One row a cause that the load $load warns of, with its first $shown lines. In a load of reports each names its file.
with own as (select * from warnings where load_id = $load)

select cause, count(*) as lines, min_by(concat_ws(':', file, coalesce(file_line, line)), line, $shown) as first_lines
from own left join line_origins using (load_id, line)
group by cause
order by min(line), cause
