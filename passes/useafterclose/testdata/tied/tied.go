package tied

import (
	"archive/zip"
	"context"
	"database/sql"
	"io"
	"log"
	"log/slog"
	"net/http"
	"os"
	"os/exec"
	"runtime/pprof"
	"sync"
	"time"
)

func get(ctx context.Context) (*http.Response, error) {
	req, err := http.NewRequestWithContext(ctx, "GET", "a", nil)
	if err != nil {
		return nil, err
	}
	return http.DefaultClient.Do(req)
}

func bodyAndContext(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	resp, err := get(context.WithValue(ctx, 1, 2))
	cancel()
	if err == nil {
		io.ReadAll(resp.Body) // want `resp.Body is used after its context was canceled`
		resp.Body.Close()
	}
}

func query(ctx context.Context, db *sql.DB) *sql.Row {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return db.QueryRowContext(ctx, "a")
}

func rowAndContext(ctx context.Context, db *sql.DB) {
	query(ctx, db).Scan() // want `used after its context was canceled`
}

func childContext(ctx context.Context, db *sql.DB) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	row := db.QueryRowContext(ctx, "a")
	_, cancelChild := context.WithCancel(ctx)
	cancelChild()
	row.Scan()
}

func rowsAndTransaction(db *sql.DB) {
	tx, _ := db.Begin()
	stmt, _ := tx.Prepare("a")
	rows, _ := stmt.Query()
	tx.Commit()
	rows.Next() // want `rows is used after its transaction was closed`
}

func rowsOutliveStatement(db *sql.DB) {
	stmt, _ := db.Prepare("a")
	rows, _ := stmt.Query()
	stmt.Close()
	rows.Next()
}

func entries(zw *zip.Writer) {
	first, _ := zw.Create("a")
	second, _ := zw.Create("b")
	second.Write(nil)
	first.Write(nil) // want `first is used after it was closed \(by Create`
}

func entryAndArchive() {
	zr, _ := zip.OpenReader("a")
	f, _ := zr.File[0].Open()
	zr.Close()
	io.ReadAll(f) // want `f is used after its zip file was closed`
}

func sentWithContext(ctx context.Context, f *os.File) {
	req, _ := http.NewRequest("PUT", "a", f)
	http.DefaultClient.Do(req.WithContext(ctx))
	f.Seek(0, 0) // want `f is used after it was closed`
}

func runTwice() {
	cmd := exec.Command("a")
	cmd.Output()
	cmd.Run() // want `cmd is used after it has run`
}

func profile(f *os.File) {
	pprof.StartCPUProfile(f)
	f.Close()
	pprof.StopCPUProfile() // want `the file is used after it was closed`
}

func loggers(f *os.File) {
	logger := slog.New(slog.NewTextHandler(f, nil)).With("a", 1)
	slog.SetDefault(slog.New(slog.NewTextHandler(os.Stderr, nil)))
	log.SetOutput(f)
	f.Close()
	slog.Info("a")
	logger.Info("a") // want `logger is used after its file was closed`
}

// A session has an inferred protocol.
type session struct {
	line  *line
	ended bool
}

type line struct{ mu sync.Mutex }

func begin(l *line) *session {
	l.mu.Lock()
	return &session{line: l}
}

func (s *session) Name() string { return "a" }

func (s *session) Send() error {
	if s.ended {
		return io.ErrClosedPipe
	}
	return nil
}

func (s *session) Release() {
	s.ended = true
	s.line.mu.Unlock()
}

func inferred(l *line) {
	s := begin(l)
	s.Release()
	s.Name()
	s.Send() // want `s is used after it was closed \(by Release`
}
