module fixtures

go 1.26

require (
	github.com/BurntSushi/toml v1.0.0
	gopkg.in/yaml.v3 v3.0.0
)

replace (
	github.com/BurntSushi/toml => ./standins/toml
	gopkg.in/yaml.v3 => ./standins/yaml
)
