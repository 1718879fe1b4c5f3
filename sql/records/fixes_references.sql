-- One row a line of a sheet of fixes, with the line that it fixes. A reference to a line of an earlier sheet leads on
-- to the line that this stood for. It `is_known` if that line is in quarantine, or a sheet has fixed it before.
-- Needs: sheet, the lines with their references.
with resolved as (
    select
        sheet.line, reference, coalesce(earlier.fixed_load_id, sheet.fixed_load_id) as fixed_load_id,
        coalesce(earlier.fixed_line, sheet.fixed_line) as fixed_line
    from sheet
    left join sheet_lines as earlier on sheet.fixed_load_id = earlier.load_id and sheet.fixed_line = earlier.line
),

known as (
    select load_id, line from quarantine semi join stg_loads using (load_id)
    union distinct
    select load_id, line from waiting_lines
    union distinct
    select fixed_load_id as load_id, fixed_line as line from sheet_lines
)

select resolved.*, known.line is not null as is_known
from resolved left join known on resolved.fixed_load_id = known.load_id and resolved.fixed_line = known.line
order by resolved.line
