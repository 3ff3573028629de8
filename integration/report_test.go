package integration

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

var screenshot = flag.Bool("screenshot", false, "rewrite docs/report.png")

// A reporter has the commands and a browser.
type reporter struct {
	bin     string
	browser context.Context
}

// TestReport tests "pointsto report". It needs chromium.
func TestReport(t *testing.T) {
	r := &reporter{bin: t.TempDir(), browser: startBrowser(t)}
	run(t, "..", nil, "go", "build", "-o", r.bin, "./cmd/pointsto", "./cmd/aliasvet")
	zoo := r.write(t, "testdata/zoo", "./...")

	t.Run("example", r.testExample)
	t.Run("clicks", func(t *testing.T) { testClicks(openTab(t, r.browser, zoo)) })
	t.Run("keyboard", func(t *testing.T) { testKeyboard(openTab(t, r.browser, zoo)) })
	t.Run("findings in tests", func(t *testing.T) {
		b := openTab(t, r.browser, zoo)
		b.want("#findings a", r.driverFindings(t, "testdata/zoo")...)
		b.want("#code .warning", "Run the report with -test to explore this file.")

		b = openTab(t, r.browser, r.write(t, "testdata/zoo", "-test", "./..."))
		b.click(".chosen .value", "u")
		b.want(section(1), "new url.URL"+"main_test.go:9")
	})
	t.Run("filters", r.testFilters)
	t.Run("incomplete", r.testIncomplete)
	t.Run("large", r.testLarge)
	t.Run("hostile", r.testHostile)
	t.Run("output", r.testOutput)
}

// write writes a report and returns its name.
func (r *reporter) write(t *testing.T, dir string, args ...string) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "report.html")
	run(t, dir, nil, filepath.Join(r.bin, "pointsto"), append([]string{"report", "-o", name}, args...)...)
	return name
}

// driverFindings returns what aliasvet finds in dir, as the page's list has it.
func (r *reporter) driverFindings(t *testing.T, dir string) (findings []string) {
	dir, err := filepath.Abs(dir)
	check(t, err)
	var tree map[string]map[string][]struct{ Posn, Message string }
	check(t, json.Unmarshal([]byte(run(t, dir, nil, filepath.Join(r.bin, "aliasvet"), "-json", "./...")), &tree))
	for _, checks := range tree {
		for name, list := range checks {
			for _, d := range list {
				line := d.Posn[len(dir)+1 : strings.LastIndex(d.Posn, ":")]
				findings = append(findings, name+line+d.Message[:strings.LastIndex(d.Message, " [")])
			}
		}
	}
	if len(findings) == 0 {
		t.Fatalf("aliasvet finds nothing in %s", dir)
	}
	slices.Sort(findings)
	return slices.Compact(findings)
}

func (r *reporter) testExample(t *testing.T) {
	const dir = "../testdata/example"
	page := r.write(t, dir, "./...")
	b := openTab(t, r.browser, page)
	if got, want := slices.Sorted(slices.Values(b.texts("#findings a"))), r.driverFindings(t, dir); !slices.Equal(got, want) {
		t.Errorf("findings:\n got %q\nwant %q", got, want)
	}
	b.want("#code .check", "typeassert", "dyncall", "purity", "useafterclose", "unclosed")
	if steps := b.texts("#code .finding li a[href] .place"); !slices.Contains(steps, "shop/shop.go:21") {
		t.Errorf("no step leads to the faulty call in the library: %q", steps)
	}

	root, err := filepath.Abs("..")
	check(t, err)
	data := unpackReport(t, page)
	for _, private := range []string{root, run(t, ".", nil, "go", "env", "GOROOT")} {
		if strings.Contains(data, private) {
			t.Errorf("the page gives away %s", private)
		}
	}
	b.do(chromedp.EmulateViewport(1280, 820))
	b.click(`[data-line="16"] .func`, "Put")
	b.want("#answer section:nth-of-type(1) .place", "main.go:15", "main.go:16")
	if *screenshot {
		png, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		check(t, err)
		write(t, "../docs/report.png", png)
	}
}

// unpackReport returns all the data of a page.
func unpackReport(t *testing.T, name string) string {
	page, err := os.ReadFile(name)
	check(t, err)
	var data strings.Builder
	for _, part := range regexp.MustCompile(`id="part-\w+">([^<]*)<`).FindAllSubmatch(page, -1) {
		r, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(part[1])))
		check(t, err)
		_, err = io.Copy(&data, r)
		check(t, err)
	}
	if !strings.Contains(data.String(), "package main") {
		t.Fatal("the page has no source")
	}
	return data.String()
}

// section selects the entries of a list in the answer, counting from 1.
func section(n int) string { return fmt.Sprintf("#answer section:nth-of-type(%d) li", n) }

func testClicks(b *tab) {
	b.click("#files a", "main.go")
	b.want("#name", "main.go")

	b.click(`[data-line="24"] .call`, "Speak") // after characters of several bytes
	b.want(section(1), "(*zoo.dog).Speak"+"main.go:7", "(*zoo.cat).Speak"+"main.go:11")
	b.want("#answer .warning")
	b.click("#answer section a", "(*zoo.cat)")
	b.want(".chosen", "func (c *cat) Speak() { c.lives-- }")

	b.click(".chosen .func", "Speak")
	b.want(section(1), "zoo.main (dynamic)"+"main.go:24")
	b.want(section(2), ".lives of new zoo.cat"+"main.go:22")
	b.want(section(3), ".lives of new zoo.cat"+"main.go:22")

	b.click(`[data-line="24"] .value`, "pet")
	b.want(section(1), "new zoo.dog"+"main.go:20", "new zoo.cat"+"main.go:22")
	b.click(`[data-line="21"] .value`, "keeper") // a global
	b.want(section(1), "new string"+"main.go:17")
	b.click(`[data-line="26"] .value`, "b") // captured
	b.want(section(1), "new zoo.cat"+"main.go:25")
	b.click(`[data-line="28"] .call`, "(") // without a name
	b.want(section(1), "zoo.main$2"+"main.go:27")

	b.click(`[data-line="15"]`, "func (fish)")
	b.want("#answer h2", "Not reachable")

	b.click(`[data-line="25"] .func`, "First")
	b.click("#answer a", "pen.First")
	b.want("#name", "pen/pen.go")
	b.click(".chosen .value", "list") // in both instances
	b.want(section(1)+" .place", "main.go:25", "main.go:25")

	b.do(chromedp.Evaluate[chromedp.Void]("history.back()"))
	b.want("#name", "main.go")
}

func testKeyboard(b *tab) {
	b.press("/" + kb.Backspace + "main.g") // chromedp types even a key that the page has handled
	b.want("#files a:not([hidden])", "main.go")
	b.press(kb.Enter)
	b.want("#name", "main.go")
	b.press(kb.ArrowDown + kb.ArrowDown + kb.ArrowRight + kb.ArrowRight + kb.Enter)
	b.want("#answer .asked", "c")
	b.want(section(1), "new zoo.cat"+"main.go:22")
	b.press(kb.Tab + kb.Enter)
	b.want(".chosen", "\t\tpet = &cat{}")
	b.press("n")
	b.want(".chosen", "\tu.Query().Set(\"pet\", \"dog\")")
}

func (r *reporter) testFilters(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{
		"go.mod":        "module filters\n\ngo 1.26\n",
		".aliasvet.yml": "exclude: [old.go]\n",
		"old.go":        "package main\n\n//aliasvet:misspelt\n",
		"main.go":       "package main\n\n//aliasvet:misspelt\nfunc main() { _ = any(1).(string) }\n",
		"main_test.go":  "package main\n\n//aliasvet:misspelt\n",
	})
	b := openTab(t, r.browser, r.write(t, dir))
	choose := func(menu, value string) {
		b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`{ const e = document.getElementById(%q); e.value = %q; e.dispatchEvent(new Event("change")) }`, menu, value)))
	}
	const shown = "#findings a:not([hidden]) .place"
	b.want(shown, "main.go:3", "main.go:4", "main_test.go:3")
	b.want("#code .severity", "warning", "error")
	b.want("#check option", "All checks", "ignore (2)", "typeassert (1)")

	choose("check", "ignore")
	b.want(shown, "main.go:3", "main_test.go:3")
	b.want("#code .severity", "warning")
	b.click("#name", "main.go")
	b.press("n")
	b.want("#name", "main_test.go")
	choose("severity", "note")
	b.want(shown, "main_test.go:3")
}

// A library by itself may be given anything.
func (r *reporter) testIncomplete(t *testing.T) {
	b := openTab(t, r.browser, r.write(t, "testdata/zoo", "./pen"))
	b.want("#findings > *", "The checks found nothing.")
	for _, test := range []struct{ kind, token string }{{"call", "Speak"}, {"value", "a"}, {"func", "Wake"}} {
		b.click(`[data-line="7"] .`+test.kind, test.token)
		b.want("#answer .asked", test.token)
		b.want("#answer section:first-of-type .warning b", "Incomplete: ")
	}
	b.want("#answer .warning b", "Incomplete: ", "Incomplete: ", "Incomplete: ") // callers and both effects
}

// In a large program, effects stop at the libraries.
func (r *reporter) testLarge(t *testing.T) {
	const functions = 6000
	source := []byte(`package main
import "unicode/utf8"
type counter struct{ n, step int }
func (c *counter) add() { c.n += c.step }
func count(c *counter) { var local [2]int; local[c.n] = 1; c.add() }
func encode() { utf8.EncodeRune(make([]byte, 4), 'x') }
func main() { count(new(counter)); encode() }
`)
	for i := range functions {
		source = fmt.Appendf(source, "func init() { println(%d) }\n", i)
	}
	dir := t.TempDir()
	write(t, filepath.Join(dir, "go.mod"), []byte("module large\n\ngo 1.26\n"))
	write(t, filepath.Join(dir, "main.go"), source)

	b := openTab(t, r.browser, r.write(t, dir))
	b.click(`[data-line="5"] .func`, "count")
	b.want(section(2), ".n of new large.counter"+"main.go:7")
	b.want(section(3), ".n of new large.counter"+"main.go:7", ".step of new large.counter"+"main.go:7")
	b.want("#answer .warning")
	b.click(`[data-line="6"] .func`, "encode")
	b.want("#answer section:nth-of-type(2) .warning", "Incomplete: in a program this large, what libraries and unknown code touch is left out.")
}

func (r *reporter) testHostile(t *testing.T) {
	const (
		markup = `</script><script>console.log(1)</script><img src=x onerror=console.log(2)><!--`
		name   = `a<img src=x onerror=console.log(3)>"'&amp; #%41:7é.go`
	)
	lines := []string{
		"package main // " + markup,
		"",
		"/* </style></title>]]> {{.}} ${x} \u2028",
		markup + " */",
		"func main() {",
		"\tm := map[string]any{`" + markup + "`: new(struct{ f int `" + markup + "` }), `'`: new(byte)}",
		"\tprintln('\"', \"\\\"\", m, m[`" + markup + "`].(int))",
		"\tvar v any = `<b>`",
		"\tprintln(map[string]any{\"</script>\": v}[\"</script>\"].(int))",
		"}",
		"",
		"//line secret.txt:1",
		"func init() { println(any(1).(string)) }",
	}
	dir := filepath.Join(t.TempDir(), "<i>")
	write(t, filepath.Join(dir, "go.mod"), []byte("module hostile\n\ngo 1.26\n"))
	write(t, filepath.Join(dir, "secret.txt"), []byte("not for the page"))
	write(t, filepath.Join(dir, name), []byte(strings.Join(lines, "\r\n")+"\r\n"))
	write(t, filepath.Join(dir, "bidi.go"), []byte("package main // \u202e"))
	page := r.write(t, dir)
	if strings.Contains(unpackReport(t, page), "not for the page") {
		t.Error("the page holds a file that a //line directive names")
	}

	b := openTab(t, r.browser, page)
	b.click("#files a", "bidi.go")
	b.want(".line", "package main // <U+202E>")
	b.click("#files a", name)
	b.want("#name", name)
	b.want(".line", lines...)
	if findings := strings.Join(b.texts("#findings a"), "\n"); !strings.Contains(findings, "</script>") || !strings.Contains(findings, name) {
		t.Errorf("no finding has the hostile text:\n%s", findings)
	}
	b.click(`[data-line="7"] .value`, "m")
	b.want(section(1)+" .place", name+":6")
	b.want("img, i, body script:not([id^=part-], [type=module])")
}

func (r *reporter) testOutput(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{
		"go.mod":           "module output\n\ngo 1.26\n",
		"main.go":          "package main\n\nfunc main() { println(new(int)) }\n",
		"broken/broken.go": "package broken\n\nvar x int = y\n",
		"report.html":      "old",
	})
	pointsto, output := filepath.Join(r.bin, "pointsto"), filepath.Join(dir, "report.html")
	for args, want := range map[string]string{
		"./broken":          "undefined: y",
		"./missing":         "the packages have errors",
		"-mode=psychic":     "psychic",
		"-budget=1":         "over budget",
		". -test":           "must come before",
		"-o main.go":        "to a Go file",
		"-o broken":         "is a directory",
		"-o missing/a.html": "cannot write",
	} {
		cmd := exec.Command(pointsto, strings.Fields("report "+args)...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(out), want) {
			t.Errorf("report %s: got %v and %q, want a failure with %q", args, err, out, want)
		}
		if text, _ := os.ReadFile(output); string(text) != "old" {
			t.Fatalf("report %s changed the old report", args)
		}
	}

	check(t, os.Symlink("report.html", filepath.Join(dir, "link.html")))
	run(t, dir, nil, pointsto, "report", "-o", "link.html")
	page, err := os.ReadFile(output)
	check(t, err)
	if again := run(t, dir, nil, pointsto, "report", "-o", "-"); again != strings.TrimSpace(string(page)) {
		t.Error("the report on standard output differs from the one written through a link")
	}
	if hidden, _ := filepath.Glob(filepath.Join(dir, ".*")); len(hidden) > 0 {
		t.Errorf("left behind: %s", hidden)
	}
}
