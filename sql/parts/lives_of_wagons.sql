-- One row a set of like lives of wagons. $lives is `wagon_lives` or `examined_lives`.
select * from alike_lives($lives)
