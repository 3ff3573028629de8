// Package htmlreport writes a program's source as one self-contained web page,
// with the findings of the checks and the answers of the pointer analysis.
//
// Every answer is computed beforehand. The page carries its data in parts, each
// compressed JSON in base64: an index, the answers, and one part for each file.
// Its script unpacks a part when it is first needed, so a large program opens as
// quickly as a small one. No text of the user's is ever markup: base64 cannot end
// an element, the script makes only text nodes of it, and the page's content
// security policy admits no other script and no request.
package htmlreport

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"io"
	"text/template"
)

// A Page is the content of a report.
type Page struct {
	index   index
	answers answers
	sources []*source // parallel to index.Files
}

// An index is what the page needs at once.
type index struct {
	Title    string        `json:"title"`
	Mode     string        `json:"mode"`
	Files    []string      `json:"files"`
	Findings []pageFinding `json:"findings"`
}

type pageFinding struct {
	Check    string `json:"check"`
	Severity string `json:"severity"`
	Item     item   `json:"item"`
	Steps    []item `json:"steps,omitempty"`
}

// An item is a text about a place.
type item struct {
	Text string `json:"text"`
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`

	// Absent is set if the page lacks the file, though it may have one of that name.
	Absent bool `json:"absent,omitempty"`
}

// A source is one file. Its offsets count UTF-16 code units, as JavaScript does.
type source struct {
	Text string `json:"text"`

	// Marks holds three numbers for each token that has an answer: its offset
	// from the one before, its kind, and the index of the answer.
	Marks []int `json:"marks,omitempty"`

	// Unreached holds the first and last line of each function that never runs.
	Unreached [][2]int `json:"unreached,omitempty"`

	// Unexplored is set for a test that is here only for its findings.
	Unexplored bool `json:"unexplored,omitempty"`
}

// A markKind says what a token stands for. The script lists them in this order.
type markKind int

const (
	valueMark markKind = iota
	callMark
	funcMark
)

// The answers of all files share their parts, and refer to them by index.
type answers struct {
	Answers  []answer  `json:"answers"`
	Sections []section `json:"sections"`
	Items    []item    `json:"items"`
}

// An answer is what a click shows.
type answer struct {
	Subject  item  `json:"subject"`
	Sections []int `json:"sections"`
}

// A section is one list in an answer.
type section struct {
	Title string `json:"title"`
	Items []int  `json:"items,omitempty"`

	More       int    `json:"more,omitempty"`       // items left out for the sake of size
	Incomplete string `json:"incomplete,omitempty"` // what the analysis cannot list
	Note       string `json:"note,omitempty"`
}

//go:embed page.html page.css page.js
var assets embed.FS

// layout needs no escaping: it is given only the assets and base64.
var layout = template.Must(template.New("page.html").Funcs(template.FuncMap{
	"asset": asset,
	"hash":  hash,
	"pack":  pack,
}).ParseFS(assets, "page.html"))

// Write writes the page as HTML.
func (p *Page) Write(w io.Writer) error {
	return layout.Execute(w, struct {
		Index   *index
		Answers *answers
		Sources []*source
	}{&p.index, &p.answers, p.sources})
}

// asset returns a file with the line ends that a browser gives it before hashing.
func asset(name string) (string, error) {
	text, err := assets.ReadFile(name)
	return string(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))), err
}

// hash returns the name of a script or style in a content security policy.
func hash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func pack(part any) (string, error) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if err := json.NewEncoder(w).Encode(part); err != nil {
		return "", err
	}
	err := w.Close()
	return base64.StdEncoding.EncodeToString(packed.Bytes()), err
}
