-- One row a study: its latest revision. Open ones first.
select * from study_revisions
qualify row_number() over (partition by name order by revision desc) = 1
order by closed_on is not null, name
