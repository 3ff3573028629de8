//go:build unix

package stdlib_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/base32"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/rpc"
	"net/smtp"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"
)

// samples makes, for each protocol that wraps nothing, open values of the real library.
var samples = map[string][]func(t *testing.T) any{
	"file": {func(t *testing.T) any { return must(os.Create(filepath.Join(t.TempDir(), "a"))) }},
	"root": {func(t *testing.T) any { return must(os.OpenRoot(t.TempDir())) }},
	"zip file": {func(t *testing.T) any {
		name := filepath.Join(t.TempDir(), "a")
		check(os.WriteFile(name, content("archive/zip"), 0o666))
		return must(zip.OpenReader(name))
	}},
	"connection": {
		func(t *testing.T) any {
			l := must(net.Listen("tcp", loopback))
			t.Cleanup(func() { l.Close() })
			return expired(must(net.Dial("tcp", l.Addr().String())))
		},
		func(*testing.T) any { return expired(must(net.ListenPacket("udp", loopback))) },
		func(t *testing.T) any { return expired(must(net.ListenPacket("unixgram", socket(t)))) },
	},
	"listener": {
		func(*testing.T) any { return expired(must(net.Listen("tcp", loopback))) },
		func(t *testing.T) any { return expired(must(net.Listen("unix", socket(t)))) },
	},
	"pipe": {
		func(*testing.T) any { r, w := io.Pipe(); w.CloseWithError(errPeer); return r },
		func(*testing.T) any { r, w := io.Pipe(); r.CloseWithError(errPeer); return w },
	},
	"client": {
		func(*testing.T) any {
			return must(smtp.NewClient(&server{script: strings.NewReader("220 a\r\n250 a\r\n221 a\r\n")}, "a"))
		},
		func(*testing.T) any {
			near, far := net.Pipe()
			go rpc.NewServer().ServeConn(far)
			return rpc.NewClient(near)
		},
	},
	"command":             {func(*testing.T) any { return exec.Command("true") }},
	"database":            {func(*testing.T) any { return database() }},
	"database connection": {func(t *testing.T) any { return must(database().Conn(t.Context())) }},
	"transaction":         {func(*testing.T) any { return must(database().Begin()) }},
	"statement":           {func(*testing.T) any { return must(database().Prepare("a")) }},
	"result set":          {func(*testing.T) any { rows := must(database().Query("a")); rows.Next(); return rows }},
	"row":                 {func(*testing.T) any { return database().QueryRow("a") }},
	"response body":       {func(t *testing.T) any { return get(t, t.Context()).Body }},
}

const loopback = "127.0.0.1:0"

var errPeer = errors.New("the other end has failed")

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

// socket returns a path that is short enough for a socket.
func socket(t *testing.T) string {
	dir := must(os.MkdirTemp("", ""))
	t.Cleanup(func() { os.RemoveAll(dir) })
	return filepath.Join(dir, "a")
}

// expired keeps the methods of v from blocking.
func expired(v any) any {
	check(v.(interface{ SetDeadline(time.Time) error }).SetDeadline(time.Unix(1, 0)))
	return v
}

// get returns a response whose body has not arrived in full.
func get(t *testing.T, ctx context.Context) *http.Response {
	s := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { w.Write(make([]byte, 1<<24)) }))
	t.Cleanup(s.Close)
	resp := must(s.Client().Do(must(http.NewRequestWithContext(ctx, "GET", s.URL, nil))))
	t.Cleanup(func() { resp.Body.Close() })
	return resp
}

// A server is a connection to a peer that follows a script.
type server struct {
	net.Conn
	script io.Reader
	closed bool
}

func (s *server) Read(p []byte) (int, error) { return s.script.Read(p) }
func (s *server) Close() error               { s.closed = true; return nil }

func (s *server) Write(p []byte) (int, error) {
	if s.closed {
		return 0, net.ErrClosed
	}
	return len(p), nil
}

// live counts the objects of the driver below that are open, and lastDB is the last database to use it.
var (
	live   atomic.Int32
	lastDB *sql.DB
)

func database() *sql.DB {
	lastDB = sql.OpenDB(fake{})
	check(lastDB.Ping())
	return lastDB
}

// held returns a number that falls when the system or the database takes something back.
func held() int {
	n := len(must(os.ReadDir("/dev/fd"))) + int(live.Load())
	if lastDB != nil {
		n += lastDB.Stats().InUse
	}
	return n
}

// A fake is every part of a database driver. Its queries yield two rows of no columns.
type fake struct{ rows *int }

func opened() fake { live.Add(1); return fake{new(int)} }

func (fake) Connect(context.Context) (driver.Conn, error) { return opened(), nil }
func (fake) Driver() driver.Driver                        { return nil }
func (fake) Prepare(string) (driver.Stmt, error)          { return opened(), nil }
func (fake) Begin() (driver.Tx, error)                    { return opened(), nil }
func (fake) Query([]driver.Value) (driver.Rows, error)    { return opened(), nil }
func (fake) Exec([]driver.Value) (driver.Result, error)   { return driver.ResultNoRows, nil }
func (fake) NumInput() int                                { return -1 }
func (fake) Columns() []string                            { return nil }
func (fake) Close() error                                 { live.Add(-1); return nil }
func (f fake) Commit() error                              { return f.Close() }
func (f fake) Rollback() error                            { return f.Close() }

func (f fake) Next([]driver.Value) error {
	if *f.rows++; *f.rows > 2 {
		return io.EOF
	}
	return nil
}

// content returns what a reader of the package at path can start on.
func content(path string) []byte {
	var buf bytes.Buffer
	switch path {
	case "archive/zip":
		w := zip.NewWriter(&buf)
		must(must(w.Create("a")).Write([]byte("a")))
		w.Close()
	case "archive/tar":
		w := tar.NewWriter(&buf)
		check(w.AddFS(fstest.MapFS{"a": {Data: []byte("a")}}))
	case "compress/gzip":
		gzip.NewWriter(&buf).Close()
	case "compress/zlib":
		zlib.NewWriter(&buf).Close()
	default:
		buf.WriteString("a\n")
	}
	return buf.Bytes()
}

// arguments holds a plausible value for each type of parameter that has no useful zero.
var arguments = []func() any{
	func() any { return context.Background() },
	func() any { return "a" },
	func() any { return []byte("a") },
	func() any { return []string{"a"} },
	func() any { return [][]string{{"a"}} },
	func() any { return 8 },
	func() any { return strings.NewReader("a") },
	func() any { return io.Discard },
	func() any { return base32.StdEncoding },
	func() any { return base64.StdEncoding },
	func() any { return fstest.MapFS{"a": {}} },
	func() any { return &tar.Header{Name: "a"} },
	func() any { return &zip.FileHeader{Name: "a"} },
	func() any { return &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 1} },
	func() any { return netip.MustParseAddrPort("127.0.0.1:1") },
	func() any { return &net.UnixAddr{Net: "unixgram", Name: "a"} },
	func() any { return smtp.CRAMMD5Auth("a", "a") },
	func() any { return xml.StartElement{Name: xml.Name{Local: "a"}} },
	func() any { return func(any) error { return nil } },
}

// invoke calls fn with the given arguments, by position, and plausible ones for the rest.
func invoke(fn reflect.Value, given map[int]any) []reflect.Value {
	var args []reflect.Value
	for i := range fn.Type().NumIn() {
		t, isVariadic := fn.Type().In(i), fn.Type().IsVariadic() && i == fn.Type().NumIn()-1
		if v, ok := given[i]; ok {
			args = append(args, reflect.ValueOf(v))
		} else if !isVariadic {
			args = append(args, plausible(t))
		}
	}
	return fn.Call(args)
}

func plausible(t reflect.Type) reflect.Value {
	switch t {
	case reflect.TypeFor[any]():
		return reflect.ValueOf(new(string))
	case reflect.TypeFor[xml.Token]():
		return reflect.ValueOf(xml.CharData("a"))
	case reflect.TypeFor[reflect.Value]():
		return reflect.ValueOf(reflect.ValueOf(new(string)))
	case reflect.TypeFor[*sql.Stmt]():
		return reflect.ValueOf(must(lastDB.Prepare("a")))
	}
	for _, arg := range arguments {
		if v := reflect.ValueOf(arg()); v.Type().AssignableTo(t) {
			return v
		}
	}
	return reflect.Zero(t)
}

// try calls a method of v, and returns its error or, if it has no such result, its first.
func try(v any, method string) string {
	given := map[int]any{}
	if conn, ok := v.(net.PacketConn); ok && method == "WriteTo" {
		given[1] = conn.LocalAddr()
	}
	results := invoke(reflect.ValueOf(v).MethodByName(method), given)
	if len(results) == 0 {
		return ""
	}
	if last := results[len(results)-1]; last.Type() == reflect.TypeFor[error]() {
		// A connection cannot be closed while work on it is under way.
		if rows, ok := results[0].Interface().(*sql.Rows); ok && last.IsNil() {
			rows.Close()
		} else if tx, ok := results[0].Interface().(*sql.Tx); ok && last.IsNil() {
			tx.Rollback()
		}
		return volatile.ReplaceAllString(fmt.Sprint(last), "")
	}
	switch result := results[0].Interface().(type) {
	case *sql.Row:
		defer result.Scan()
		return fmt.Sprint(result.Err())
	case *sql.Stmt:
		return try(result, "Exec")
	case *rpc.Call:
		return fmt.Sprint((<-result.Done).Error)
	case uintptr:
		return fmt.Sprint(result == ^uintptr(0))
	}
	return fmt.Sprint(results[0])
}

// volatile matches the paths and ports in errors.
var volatile = regexp.MustCompile(`/\S*|:\d+`)

func has(v any, method string) bool { return reflect.ValueOf(v).MethodByName(method).IsValid() }
