//go:build unix

package stdlib_test

import (
	"archive/zip"
	"context"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"os"
	"os/exec"
	"reflect"
	"runtime/debug"
	"runtime/pprof"
	"runtime/trace"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
)

// elsewhere lists the protocols that are no sample's and no wrapper's, and why.
var elsewhere = map[string]string{
	"context": "TestContexts", "CPU profile": "TestProfiles", "trace": "TestProfiles", "descriptor": "TestDescriptors",
	"entry": "TestTies", "file system": "TestTies", "span": "it shows only in a trace",
	"file handle": "it is a file's, for interfaces", "HTTP response body": "it is a body's, for interfaces",
	"stream": "no type has it", "output stream": "no type has it", "resource": "users declare it",
	"channel": "the language defines it", "iterator": "the language defines it",
}

// TestProtocols runs the methods of each protocol on the real library.
func TestProtocols(t *testing.T) {
	for p := range protocol.Defined() {
		if samples[p.Name] == nil && p.Through == "" && elsewhere[p.Name] == "" {
			t.Errorf("there is no sample of a %s", p.Name)
		}
		for _, sample := range samples[p.Name] {
			t.Run(p.Name, func(t *testing.T) { checkProtocol(t, p, func() any { return sample(t) }) })
		}
	}
}

func checkProtocol(t *testing.T, p *protocol.Protocol, open func() any) {
	// failsAfter reports whether a call of end changes how use turns out.
	failsAfter := func(end func(any), use string) bool {
		fresh, ended := open(), open()
		defer finish(p, fresh)
		end(ended)
		return try(fresh, use) != try(ended, use)
	}
	v := open()
	defer finish(p, v)
	probe := probeOf(p, v)
	for method, effect := range p.Methods() {
		if !has(v, method) {
			continue
		}
		if effect&protocol.Uses != 0 && !failsAfter(func(v any) { finish(p, v) }, method) {
			t.Errorf("%T.%s does the same once it is closed", v, method)
		}
		if effect&protocol.Closes != 0 && probe != "" && method != "Wait" && !failsAfter(func(v any) { try(v, method) }, probe) {
			t.Errorf("%T.%s does not close it", v, method)
		}
		if effect&protocol.EndsIfFalse != 0 && !releases(open(), func(v any) {
			for try(v, method) == "true" {
			}
		}) {
			t.Errorf("%T.%s releases nothing when it returns false", v, method)
		}
	}
	// What the others hold is out of sight, or goes back in its own time.
	if isCounted := !p.NeedsContext && p.Name != "client"; p.Duty == protocol.Release && isCounted && !releases(open(), func(v any) { finish(p, v) }) {
		t.Errorf("%T.%s releases nothing", v, p.Finish)
	}
}

func finish(p *protocol.Protocol, v any) {
	if cmd, ok := v.(*exec.Cmd); ok {
		cmd.Start()
	}
	try(v, p.Finish)
}

func releases(v any, end func(any)) bool {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // finalizers close files too
	before := held()
	end(v)
	return held() < before
}

// probeOf returns a method that needs v open, or "".
func probeOf(p *protocol.Protocol, v any) string {
	effects := maps.Collect(p.Methods())
	for _, method := range slices.Sorted(maps.Keys(effects)) {
		if effects[method]&protocol.Uses != 0 && has(v, method) {
			return method
		}
	}
	return ""
}

// TestTies checks that what ends with its maker, or with the next of its kind, does.
func TestTies(t *testing.T) {
	makers := []func(*testing.T) any{
		func(*testing.T) any { return zip.NewWriter(io.Discard) },
		func(*testing.T) any { return multipart.NewWriter(io.Discard) },
		func(*testing.T) any {
			return multipart.NewReader(strings.NewReader("--a\r\n\r\nbb\r\n--a\r\n\r\nc\r\n--a--\r\n"), "a")
		},
	}
	for _, list := range samples {
		makers = append(makers, list...)
	}
	tested := 0
	for _, maker := range makers {
		typ := reflect.TypeOf(maker(t))
		for method := range typ.Methods() {
			name := fmt.Sprintf("(*%s.%s).%s", typ.Elem().PkgPath(), typ.Elem().Name(), method.Name)
			f := stdlib.Func(name)
			if f == nil || len(f.Opens) == 0 || f.Opens[0].Tie < protocol.Within || f.Opens[0].From != "" {
				continue
			}
			outcome := func(end bool) string {
				owner := maker(t)
				call := reflect.ValueOf(owner).MethodByName(method.Name)
				part := invoke(call, nil)[0].Interface()
				if end && f.Opens[0].Tie == protocol.Latest {
					invoke(call, nil)
				} else if p, _ := protocol.ForMethod(name); end {
					finish(p, owner)
				} else if cmd, ok := owner.(*exec.Cmd); ok {
					cmd.Start()
					defer cmd.Wait()
				}
				return try(part, probeOf(f.Opens[0].Protocol, part))
			}
			if tested++; outcome(false) == outcome(true) {
				t.Errorf("the result of %s outlives it", name)
			}
		}
	}
	if tested < 20 {
		t.Errorf("only %d ties were tested", tested)
	}
}

func TestContexts(t *testing.T) {
	opens := map[*protocol.Protocol]func(context.Context) (use func() error){
		protocol.Named("response body"): func(ctx context.Context) func() error {
			resp := get(t, ctx)
			return func() error { _, err := io.Copy(io.Discard, resp.Body); return err }
		},
		protocol.Named("command"):     func(ctx context.Context) func() error { return exec.CommandContext(ctx, "true").Run },
		protocol.Named("transaction"): func(ctx context.Context) func() error { return must(database().BeginTx(ctx, nil)).Commit },
		protocol.Named("result set"):  func(ctx context.Context) func() error { return must(database().QueryContext(ctx, "a")).Err },
		protocol.Named("row"): func(ctx context.Context) func() error {
			row := database().QueryRowContext(ctx, "a")
			return func() error { return row.Scan() }
		},
	}
	for p := range protocol.Defined() {
		if !p.EndsWithContext && !p.NeedsContext || p.Virtual {
			continue
		}
		ctx, cancel := context.WithCancel(t.Context())
		use := opens[p](ctx)
		cancel()
		for p.EndsWithContext && lastDB.Stats().InUse > 0 {
			time.Sleep(time.Millisecond) // if it is never released, the test hangs
		}
		if use() == nil {
			t.Errorf("a %s works after its context is canceled", p.Name)
		}
	}
}

func TestProfiles(t *testing.T) {
	for name, run := range map[string]struct {
		start func(io.Writer) error
		stop  func()
	}{"CPU profile": {pprof.StartCPUProfile, pprof.StopCPUProfile}, "trace": {trace.Start, trace.Stop}} {
		var out spy
		if err := run.start(&out); err != nil {
			t.Skipf("the test itself is recording a %s", name)
		}
		if protocol.Named(name).Single && run.start(io.Discard) == nil {
			t.Errorf("a second %s can start", name)
		}
		if run.stop(); out.written.Load() == 0 {
			t.Errorf("a %s is not written by the time it stops", name)
		}
	}
}

func TestDescriptors(t *testing.T) {
	f := must(os.Open(os.DevNull))
	defer f.Close()
	fd := must(syscall.Dup(int(f.Fd())))
	if !releases(fd, func(any) { syscall.Close(fd) }) {
		t.Error("syscall.Close releases nothing")
	}
	if !releases(f, func(any) { f.Close() }) {
		t.Error("Fd has handed the file on")
	}
}
