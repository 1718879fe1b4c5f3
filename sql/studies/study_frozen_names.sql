-- One row a file that was frozen when the study $study was closed.
select name from frozen_files
where study = $study
