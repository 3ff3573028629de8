package integration

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// TestSARIF checks logs against the schema of SARIF 2.1.0. One of golangci-lint's linters has a copy.
func TestSARIF(t *testing.T) {
	const holder = "github.com/securego/gosec/v2"
	run(t, ".", nil, "go", "mod", "download", holder)
	dir := run(t, ".", nil, "go", "list", "-m", "-f", "{{.Dir}}", holder)
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	schema, err := compiler.Compile(filepath.Join(dir, "report/sarif/testdata/sarif-schema-2.1.0.json"))
	check(t, err)

	everything, err := os.ReadFile("../internal/output/testdata/report.sarif")
	check(t, err)
	aliasvet := func(args ...string) string {
		return run(t, "..", nil, "go", append([]string{"run", "./cmd/aliasvet", "-format=sarif", "-fail-on=none"}, args...)...)
	}
	for name, test := range map[string]struct{ log, has string }{
		"one of everything": {string(everything), "codeFlows"},
		"the example":       {aliasvet("./testdata/example/..."), `"uri": "testdata/example/main.go"`},
		"no findings":       {aliasvet("./internal/lazy"), `"results": []`},
	} {
		log, err := jsonschema.UnmarshalJSON(strings.NewReader(test.log))
		check(t, err)
		if err := schema.Validate(log); err != nil || !strings.Contains(test.log, test.has) {
			t.Errorf("%s: %v; want %s in:\n%s", name, err, test.has, test.log)
		}
	}
}
