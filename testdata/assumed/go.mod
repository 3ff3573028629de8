module assumed

go 1.26
