package std

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"net"
	"net/http"
	"net/http/httputil"
)

func head(ctx context.Context) {
	req, _ := http.NewRequest("HEAD", "a", nil)
	http.DefaultClient.Do(req.WithContext(ctx))
	http.Head("a")
}

func dumped() {
	headers, _ := http.Get("a") // want `headers.Body is .* closed`
	httputil.DumpResponse(headers, false)
	whole, _ := http.Get("a")
	httputil.DumpResponse(whole, true)
}

func dumpFailure(resp *http.Response) {
	if resp.StatusCode != http.StatusOK {
		httputil.DumpResponse(resp, true)
	}
}

func dumpedSometimes() {
	resp, _ := http.Get("a") // want `resp.Body is .* closed`
	dumpFailure(resp)
}

func funcValues(dial, lookUp func(string) (net.Conn, error)) {
	dial("a") // want `the connection from dial is .* closed`
	lookUp("a")
}

type preparer interface {
	Prepare(string) (*sql.Stmt, error)
}

func onDatabase(p preparer)    { p.Prepare("a") } // want `the statement from p.Prepare is .* closed`
func onTransaction(p preparer) { p.Prepare("a") }

func Prepare() {
	db, _ := sql.Open("a", "b")
	defer db.Close()
	onDatabase(db)
	tx, err := db.Begin()
	if err != nil {
		return
	}
	defer tx.Rollback()
	onTransaction(tx)
	if stmt, err := tx.Prepare("a"); err == nil {
		stmt.Query()
	}
}

func badConnection(ctx context.Context, db *sql.DB) error {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	if errors.Is(conn.PingContext(ctx), driver.ErrBadConn) {
		return nil
	}
	return conn.Close()
}
