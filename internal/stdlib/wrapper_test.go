//go:build unix

package stdlib_test

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/flate"
	"compress/gzip"
	"compress/lzw"
	"compress/zlib"
	"encoding/ascii85"
	"encoding/base32"
	"encoding/base64"
	"encoding/csv"
	"encoding/gob"
	"encoding/hex"
	"encoding/json"
	"encoding/xml"
	"io"
	"log"
	"log/slog"
	"mime/multipart"
	"mime/quotedprintable"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"text/tabwriter"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
)

// constructors lists the functions that wrap a stream.
var constructors = []any{
	ascii85.NewDecoder, ascii85.NewEncoder, base32.NewDecoder, base32.NewEncoder, base64.NewDecoder, base64.NewEncoder,
	bufio.NewReader, bufio.NewReaderSize, bufio.NewScanner, bufio.NewWriter, bufio.NewWriterSize, bzip2.NewReader,
	csv.NewReader, csv.NewWriter, flate.NewReader, flate.NewReaderDict, flate.NewWriter, flate.NewWriterDict,
	gob.NewDecoder, gob.NewEncoder, gzip.NewReader, gzip.NewWriter, gzip.NewWriterLevel,
	hex.Dumper, hex.NewDecoder, hex.NewEncoder, json.NewDecoder, json.NewEncoder,
	io.LimitReader, io.MultiReader, io.MultiWriter, io.NewOffsetWriter, io.NewSectionReader, io.NopCloser, io.TeeReader,
	log.New, lzw.NewReader, lzw.NewWriter, multipart.NewReader, multipart.NewWriter,
	quotedprintable.NewReader, quotedprintable.NewWriter, slog.NewJSONHandler, slog.NewTextHandler,
	tabwriter.NewWriter, tar.NewReader, tar.NewWriter, xml.NewDecoder, xml.NewEncoder,
	zip.NewReader, zip.NewWriter, zlib.NewReader, zlib.NewReaderDict, zlib.NewWriter, zlib.NewWriterLevel, zlib.NewWriterLevelDict,
}

// A spy is a stream that notes how it is used.
type spy struct {
	data    bytes.Reader
	touched atomic.Bool
	written atomic.Int64
	closed  bool
}

func (s *spy) Read(p []byte) (int, error) { s.touched.Store(true); return s.data.Read(p) }
func (s *spy) ReadAt(p []byte, at int64) (int, error) {
	s.touched.Store(true)
	return s.data.ReadAt(p, at)
}
func (s *spy) WriteAt(p []byte, at int64) (int, error) { return s.Write(p) }
func (s *spy) Close() error                            { s.closed = true; return nil }

func (s *spy) Write(p []byte) (int, error) {
	s.touched.Store(true)
	s.written.Add(int64(len(p)))
	return len(p), nil
}

// TestWrappers checks what the table says of the functions that wrap a stream.
func TestWrappers(t *testing.T) {
	listed := map[string]bool{}
	for _, constructor := range constructors {
		fn := reflect.ValueOf(constructor)
		name := runtime.FuncForPC(fn.Pointer()).Name()
		listed[name] = true
		t.Run(name, func(t *testing.T) {
			o := stdlib.Func(name).Opens[0]
			checkWrapper(t, o, content(gotypes.PackageOf(name)), func(stream any, size int) any {
				given := map[int]any{o.Arg: stream}
				for i := range fn.Type().NumIn() {
					if fn.Type().In(i).Kind() == reflect.Int64 && i == fn.Type().NumIn()-1 {
						given[i] = int64(size)
					}
				}
				return invoke(fn, given)[0].Interface()
			})
		})
	}
	// These wrap something other than a stream, or are other names for the above.
	others := []string{"io/ioutil.NopCloser", "log/slog.New", "log/slog.NewLogLogger", "runtime/pprof.StartCPUProfile", "runtime/trace.Start"}
	for name, f := range stdlib.Funcs() {
		if len(f.Opens) > 0 && f.Opens[0].Tie.Wraps() && name[0] != '(' && !listed[name] && !slices.Contains(others, name) {
			t.Errorf("%s is not tested", name)
		}
	}
}

func checkWrapper(t *testing.T, o protocol.Opening, data []byte, wrap func(stream any, size int) any) {
	p := o.Protocol
	for method, effect := range p.Methods() {
		var s spy
		s.data.Reset(data)
		w := wrap(&s, len(data))
		// Fatal and Panic would end the test, and Copy needs another archive.
		if effect&protocol.Uses == 0 || !has(w, method) || regexp.MustCompile("^(Fatal|Panic|Copy)").MatchString(method) {
			continue
		}
		if effect&(protocol.Closes|protocol.Flushes) != 0 && has(w, "Write") {
			try(w, "Write")
		}
		if method == "Read" && has(w, "Next") {
			try(w, "Next")
			s.touched.Store(false)
		}
		try(w, method)
		before := s.written.Load()
		if p.Duty == protocol.Complete {
			try(w, p.Finish)
		}
		switch isHeldBack := s.written.Load() > before; {
		case effect&(protocol.Closes|protocol.Flushes) != 0 && p.Finish == "Flush" && isHeldBack:
			t.Errorf("%s does not flush", method)
		case effect&(protocol.Closes|protocol.Flushes) != 0:
		case !s.touched.Load() && !strings.HasPrefix(method, "Write"):
			t.Errorf("%s does not use the stream", method)
		case p.Duty == protocol.Complete && !isHeldBack && s.touched.Load():
			t.Errorf("%s leaves nothing for %s to write", method, p.Finish)
		}
		if has(w, "Close") {
			if try(w, "Close"); s.closed {
				t.Error("Close closes the stream")
			}
		}
	}
	if p.Duty == protocol.Complete {
		buffer := bufio.NewWriter(new(spy))
		buffer.WriteString("a")
		try(wrap(buffer, 0), p.Finish)
		if shares := buffer.Buffered() == 0; shares != (o.Tie == protocol.Buffered) {
			t.Errorf("%s flushes a bufio.Writer beneath: %t", p.Finish, shares)
		}
	}
}
