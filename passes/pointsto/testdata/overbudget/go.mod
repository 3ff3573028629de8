module example.com/overbudget

go 1.26
