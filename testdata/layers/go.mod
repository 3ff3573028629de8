module layers

go 1.26

require example.com/kit v1.0.0

replace example.com/kit => ./kit
