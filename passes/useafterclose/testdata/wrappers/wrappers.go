// Readers and writers that are tied to something underneath.
package wrappers

import (
	"archive/zip"
	"bufio"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"io"
	"log"
	"log/slog"
	"mime/multipart"
	"os"
	"os/exec"
)

func scanner(name string) *bufio.Scanner {
	f, _ := os.Open(name)
	defer f.Close()
	return bufio.NewScanner(f)
}

func scan() {
	s := scanner("a")
	for s.Scan() { // want `s is used after its file was closed`
	}
}

func decode(f *os.File, v any) {
	zr, _ := gzip.NewReader(f)
	dec := json.NewDecoder(zr)
	f.Close()
	dec.Decode(v) // want `dec is used after its file was closed`
}

func wrongOrder(f *os.File) {
	zw := gzip.NewWriter(f)
	defer zw.Close() // want `zw is used after its file was closed \(by the deferred Close`
	defer f.Close()
	zw.Write(nil)
}

func rightOrder(f *os.File) {
	defer f.Close()
	zw := gzip.NewWriter(f)
	defer zw.Close()
	zw.Write(nil)
}

func closedTwice(f *os.File) error {
	zw := zip.NewWriter(f)
	defer zw.Close()
	if _, err := zw.Create("a"); err != nil {
		f.Close()
		return err
	}
	zw.Close()
	return f.Close()
}

func flushedTwice(f *os.File) error {
	w := bufio.NewWriter(f)
	defer w.Flush()
	w.WriteString("x")
	w.Flush()
	return f.Close()
}

func flushedLate(f *os.File) error {
	w := csv.NewWriter(f)
	defer w.Flush() // want `w is used after its file was closed`
	w.Write(nil)
	return f.Close()
}

func reset(zw *gzip.Writer, w io.Writer) {
	zw.Close()
	zw.Reset(w)
	zw.Write(nil)
}

func resetInHelper(f, g *os.File) {
	zw := gzip.NewWriter(f)
	zw.Close()
	f.Close()
	reset(zw, g)
	zw.Write(nil)
}

func form(w io.Writer) {
	mw := multipart.NewWriter(w)
	mw.Close()
	mw.FormDataContentType()
	mw.WriteField("a", "b") // want `mw is used after it was closed`
}

func part(w io.Writer) {
	zw := zip.NewWriter(w)
	entry, _ := zw.Create("a")
	zw.Close()
	entry.Write(nil) // want `entry is used after its archive writer was closed`
}

func structured(f *os.File) {
	logger := slog.New(slog.NewJSONHandler(f, nil))
	f.Close()
	logger.Info("bye") // want `logger is used after its file was closed`
}

type counter struct {
	w io.Writer
	n int
}

func (c *counter) Write(p []byte) (int, error) {
	c.n += len(p)
	return c.w.Write(p)
}

func ownWrapper(f *os.File) {
	c := &counter{w: f}
	f.Close()
	io.WriteString(c, "x") // want `c is used after its file was closed`
}

func logToFile(name string) {
	f, _ := os.Create(name)
	defer f.Close()
	log.SetOutput(io.MultiWriter(os.Stderr, f))
}

func defaultLogger() {
	logToFile("a")
	log.Print("ready") // want `the file is used after it was closed`
}

func defaultLoggerRestored() {
	logToFile("a")
	log.SetOutput(os.Stderr)
	log.Print("ready")
}

func members(name string) []*zip.File {
	zr, _ := zip.OpenReader(name)
	defer zr.Close()
	return zr.File
}

func member() {
	for _, f := range members("a") {
		f.Open() // want `f is used after its zip file was closed`
	}
}

func commandOutput(cmd *exec.Cmd) {
	out, _ := cmd.StdoutPipe()
	cmd.Run()
	io.ReadAll(out) // want `out is used after its command was closed`
}
