-- One row, if the closed study $study kept a file named $name.
select content from frozen_files
where study = $study and name = $name
